use "support/check.sml";

structure S = Substring;
val s = S.substring ("<ab, cd>", 1, 6);
fun both (a, b) = (S.string a, S.string b);

S.base s gives ("<ab, cd>", 1, 6);
(fn () => S.sub (s, 6)) raises Subscript;
(fn () => S.sub (s, ~1)) raises Subscript;
(fn () => S.slice (s, 1, SOME maxInt)) raises Subscript;
(fn () => S.splitAt (s, 7)) raises Subscript;
(fn () => S.triml ~1) raises Subscript;
map S.base [S.triml 2 s, S.triml 9 s, S.trimr 2 s, S.trimr maxInt s]
  gives map (fn (i, n) => ("<ab, cd>", i, n)) [(3, 4), (7, 0), (1, 4), (1, 0)];
both (S.splitl Char.isAlpha s) gives ("ab", ", cd");
both (S.splitr Char.isAlpha s) gives ("ab, ", "cd");
map (fn cut => S.string (cut Char.isAlpha s)) [S.takel, S.dropl, S.taker, S.dropr]
  gives ["ab", ", cd", "cd", "ab, "];
map (fn wanted => both (S.position wanted s)) ["", " c", "d>"]
  gives [("", "ab, cd"), ("ab,", " cd"), ("ab, cd", "")];
(S.isPrefix "<" s, S.isSuffix "cd" s, S.isSubstring ">" s) gives (false, true, false);
map S.string (S.fields (not o Char.isAlpha) s) gives ["ab", "", "cd"];
S.concatWith "+" (S.tokens (not o Char.isAlpha) s) gives "ab+cd";
S.string (S.span (S.takel Char.isAlpha s, S.taker Char.isAlpha s)) gives "ab, cd";
(fn () => S.span (S.taker Char.isAlpha s, S.takel Char.isAlpha s)) raises Span;
(fn () => S.span (s, S.full "other text")) raises Span;
(S.compare (s, S.full "ab, cd"), S.compare (S.trimr 1 s, s)) gives (EQUAL, LESS);
(S.first s, S.first (S.full "")) gives (SOME #"a", NONE);
S.explode (S.trimr 4 s) gives [#"a", #"b"];
S.translate (str o Char.toUpper) s gives "AB, CD";
