use "support/check.sml";

functor Check (I : INTEGER) =
struct
  val n = I.fromInt
  val least = valOf I.minInt and greatest = valOf I.maxInt
  val limit = IntInf.pow (2, valOf I.precision - 1)

  val () = (
    (I.toLarge least, I.toLarge greatest) gives (~limit, limit - 1);
    app (fn action => action raises Overflow)
      [fn () => I.+ (greatest, n 1), fn () => I.- (least, n 1), fn () => I.* (least, least),
       fn () => I.~ least, fn () => I.abs least, fn () => I.div (least, n ~1),
       fn () => I.quot (least, n ~1), fn () => I.fromLarge limit, fn () => I.fromLarge (~limit - 1),
       fn () => valOf (I.fromString (IntInf.toString limit))];
    app (fn divide => (fn () => divide (n 1, n 0)) raises Div) [I.div, I.mod, I.quot, I.rem];
    map (fn divide => I.toInt (divide (n ~7, n 2))) [I.div, I.mod, I.quot, I.rem]
      gives [~4, 1, ~3, ~1];
    (I.mod (least, n ~1), I.rem (least, n ~1)) gives (n 0, n 0);
    (I.min (least, n 0), I.max (least, n 0), I.compare (greatest, least))
      gives (least, n 0, GREATER);
    (map I.sign [least, n 0, greatest], I.sameSign (n 0, n 1)) gives ([~1, 0, 1], false);
    app (fn radix =>
           app (fn x => scanned (I.scan radix) (I.fmt radix x) gives SOME (x, ""))
             [least, n ~1, n 0, greatest])
      [StringCvt.BIN, StringCvt.OCT, StringCvt.DEC, StringCvt.HEX])
end;

structure Default = Check (Int) and Narrow = Check (Int32) and Wide = Check (Int64);

(Int.toString minInt, Int.fmt StringCvt.HEX ~255) gives ("~4611686018427387904", "~FF");
map Int.fromString [" +12x", "-3", "~", "", "- 1", "0x1F"]
  gives [SOME 12, SOME ~3, NONE, NONE, NONE, SOME 0];
map (scanned (Int.scan StringCvt.HEX)) ["~0XfFg", "0xg"] gives [SOME (~255, "g"), SOME (0, "xg")];
scanned (Int.scan StringCvt.BIN) "1012" gives SOME (5, "2");
(0x7FFFFFFFFFFFFFFE + 1 : Int64.int) gives valOf Int64.maxInt;
(fn () => 0x7FFFFFFF + 1 : Int32.int) raises Overflow;
(fn () => Int64.toInt (valOf Int64.maxInt)) raises Overflow;
