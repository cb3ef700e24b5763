use "support/check.sml";

open StringCvt;
val nan = Real.posInf - Real.posInf;
fun parse text = valOf (Real.fromString text);
fun zeros count = padLeft #"0" count "";

map Real.toString [0.0, ~0.0, 1.0, 0.1, 1E11, 1E12, 1.5E~6, 1.5E~7, 2.0 / 3.0, Real.negInf, nan]
  gives ["0.0", "~0.0", "1.0", "0.1", "100000000000.0", "1E12", "0.0000015", "1.5E~7",
         "0.666666666667", "~inf", "nan"];
map (Real.fmt (FIX (SOME 0))) [0.5, 1.5, 2.5, ~0.1] gives ["0", "2", "2", "~0"];
map (Real.fmt (FIX (SOME 2))) [1.005, 9.999, 0.001, 0.05] gives ["1.00", "10.00", "0.00", "0.05"];
Real.fmt (FIX NONE) 1E23 gives "99999999999999991611392.000000";
Real.fmt (FIX (SOME 2000)) 0.5 gives "0.5" ^ zeros 1999;
map (Real.fmt (SCI (SOME 2))) [0.0, 999.9, ~0.00123] gives ["0.00E0", "1.00E3", "~1.23E~3"];
map (Real.fmt (GEN (SOME 3))) [100.0, 999.9, 3.14159] gives ["100.0", "1E3", "3.14"];
app (fn format => (fn () => Real.fmt format) raises Size)
  [SCI (SOME ~1), FIX (SOME ~1), GEN (SOME 0)];
(fn () => Real.fmt (FIX (SOME maxInt)) 1.0) raises Size;
Real.fmt (GEN (SOME maxInt)) 1.5 gives "1.5";

(* The last is a power of two whose shortest form is not the nearest of its length. *)
map (Real.fmt EXACT) [0.1, 100.0, 1E23, Real.minPos, Real.maxFinite, Math.pow (2.0, ~44.0)]
  gives ["0.1", "0.1E3", "0.1E24", "0.5E~323", "0.17976931348623157E309", "0.5684341886080802E~13"];

(* A tie goes to the even real, unless a digit, however far out, breaks it. *)
parse "9007199254740993" reads 9007199254740992.0;
parse ("9007199254740993." ^ zeros 1000 ^ "1") reads 9007199254740994.0;
parse ("0." ^ zeros 400 ^ "1e401") reads 1.0;
parse "2.4703282292062327e-324" reads 0.0;
parse "2.4703282292062328e-324" reads Real.minPos;
parse "1e99999999999999999999999" reads Real.posInf;
parse "-1e~99999999999999999999999" reads ~0.0;
parse " -Infinity" reads Real.negInf;
parse "NaN" reads nan;
map (Option.map (fn (x, rest) => (Real.toString x, rest)) o scanned Real.scan)
  ["1.", ".5e", "+1e+2.", "1.e2", "infinite", ".", "e1", "~"]
  gives [SOME ("1.0", "."), SOME ("0.5", "e"), SOME ("100.0", "."), SOME ("1.0", ".e2"),
         SOME ("inf", "inite"), NONE, NONE, NONE];

Real.toDecimal ~0.0125 gives {class = IEEEReal.NORMAL, sign = true, digits = [1, 2, 5], exp = ~1};
IEEEReal.fromString "001200.0" gives SOME (Real.toDecimal 1200.0);
IEEEReal.toString (Real.toDecimal 1200.0) gives "0.12E4";
isSome (Real.fromDecimal {class = IEEEReal.NORMAL, sign = false, digits = [10], exp = 0})
  gives false;
valOf (Real.fromDecimal (Real.toDecimal ~0.0125)) reads ~0.0125;
map (Option.map IEEEReal.toString o IEEEReal.fromString)
  ["1e999999999999999999", "1e1000000000000000000", "-1e-1000000000000000000",
   "0e9" ^ zeros 30, "1e" ^ zeros 30 ^ "2"]
  gives map SOME ["0.1E1000000000000000000", "inf", "~0.0", "0.0", "0.1E3"];
Option.map #2 (scanned IEEEReal.scan "1e5x") gives SOME "x";
List.tabulate (100, fn i =>
  let val x = Real.fromManExp {man = Math.sin (real i), exp = 21 * i - 1070}
  in Real.== (parse (Real.fmt EXACT x), x) gives true end);
