use "support/check.sml";

(fn () => chr 256) raises Chr;
(fn () => Char.pred Char.minChar) raises Chr;
(fn () => Char.succ Char.maxChar) raises Chr;
val everyChar = CharVector.tabulate (256, chr);
fun class test = implode (List.filter test (explode everyChar));
class Char.isSpace gives "\t\n\v\f\r ";
class Char.isHexDigit gives "0123456789ABCDEFabcdef";
class Char.isPunct gives "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
map (size o class) [Char.isAlpha, Char.isAlphaNum, Char.isCntrl, Char.isGraph, Char.isAscii]
  gives [52, 62, 33, 94, 128];
String.map Char.toUpper "az{`\233" gives "AZ{`\233";
(Char.contains "abc" #"c", Char.notContains "" #"c") gives (true, true);

String.toString "\a\n\"\\'?\^A\127\255" gives "\\a\\n\\\"\\\\'?\\^A\\127\\255";
String.toCString "\a\n\"\\'?\^A\127\255" gives "\\a\\n\\\"\\\\\\'\\?\\001\\177\\377";
String.fromString (String.toString everyChar) gives SOME everyChar;
String.fromCString (String.toCString everyChar) gives SOME everyChar;
map String.fromString ["", "\\q", "a\^D", "a\\ \\\\q", "\\ \\", "\\ \\\^D", "\\ a"]
  gives [SOME "", NONE, SOME "a", SOME "a", SOME "", SOME "", NONE];
map Char.fromString ["\\u0041", "\\u0100", "\\065", "\\256", "\\65", "\\^@", "\\^a", "\\", "\n"]
  gives [SOME #"A", NONE, SOME #"A", NONE, NONE, SOME #"\000", NONE, NONE, NONE];
map Char.fromCString ["\\x000041", "\\x100", "\\x", "\\1011", "\\7", "\\400", "\\8"]
  gives [SOME #"A", NONE, NONE, SOME #"A", SOME #"\a", NONE, NONE];
(String.fromString "a\"b", Char.fromString "\"") gives (SOME "a\"b", SOME #"\"");
(String.fromCString "a'\"b", Char.fromCString "\"") gives (SOME "a'", NONE);
(Char.toString #"\001", Char.toCString #"\001") gives ("\\^A", "\\001");
scanned String.scan "a\\tb\n" gives SOME ("a\tb", "\n");
scanned Char.scan "\\ \n\\a\\ \\b" gives SOME (#"a", "b");

app (fn (i, n) => (fn () => substring ("abc", i, n)) raises Subscript)
  [(~1, 1), (0, 4), (4, 0), (1, ~1), (maxInt, maxInt), (minInt, minInt)];
app (fn i => (fn () => String.extract ("abc", i, NONE)) raises Subscript) [~1, 4, minInt, maxInt];
(fn () => String.sub ("abc", 3)) raises Subscript;
(String.extract ("abc", 3, NONE), String.extract ("abc", 1, SOME 1)) gives ("", "b");
map (String.concatWith ", ") [[], ["a"], ["", ""], ["a", "b"]] gives ["", "a", ", ", "a, b"];
String.fields (fn c => c = #"|") "|a||b|" gives ["", "a", "", "b", ""];
String.tokens (fn c => c = #"|") "|a||b|" gives ["a", "b"];
(String.fields Char.isSpace "", String.tokens Char.isSpace "") gives ([""], []);
String.translate (fn c => str c ^ str c) "ab" gives "aabb";
map (fn s => String.isPrefix s "abc") ["", "ab", "bc", "abcd"] gives [true, true, false, false];
map (fn s => String.isSuffix s "abc") ["", "ab", "bc", "xabc"] gives [true, false, true, false];
map (fn s => String.isSubstring s "a\000c") ["", "\000c", "ac"] gives [true, true, false];
map String.compare [("a", "a\000"), ("\255", "a"), ("", "")] gives [LESS, GREATER, EQUAL];
String.collate (fn (a, b) => Char.compare (b, a)) ("ab", "ac") gives GREATER;
visits (fn see => String.tokens (fn c => (see c; false)) "abc") gives explode "abc";

(StringCvt.padLeft #"0" 3 "7", StringCvt.padRight #"." 3 "7") gives ("007", "7..");
StringCvt.padLeft #" " minInt "abc" gives "abc";
(fn () => StringCvt.padLeft #" " maxInt "") raises Size;
(fn () => StringCvt.padRight #" " (String.maxSize + 1) "abc") raises Size;
StringCvt.takel Char.isDigit List.getItem (explode "12a") gives "12";
StringCvt.splitl Char.isDigit List.getItem (explode "12a") gives ("12", [#"a"]);
StringCvt.dropl Char.isDigit List.getItem (explode "12") gives [];
StringCvt.scanString Bool.scan "true!" gives SOME true;
StringCvt.skipWS List.getItem (explode " \ta") gives [#"a"];

val bytes = Word8Array.array (4, 0w46);
Byte.packString (bytes, 1, Substring.extract ("abc", 1, NONE));
Byte.unpackString (Word8ArraySlice.full bytes) gives ".bc.";
(fn () => Byte.packString (bytes, 3, Substring.full "ab")) raises Subscript;
Byte.unpackStringVec (Word8VectorSlice.slice (Byte.stringToBytes "abc", 2, NONE)) gives "c";
Byte.charToByte #"\255" gives 0w255;
