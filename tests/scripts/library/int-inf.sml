use "support/check.sml";

open IntInf;
fun factorial 0 = 1 | factorial n = n * factorial (n - 1);
toString (factorial 30) gives "265252859812191058636308480000000";
fmt StringCvt.HEX (~ (pow (2, 128))) gives "~100000000000000000000000000000000";
fromString " -000123456789012345678901234567890x" gives SOME ~123456789012345678901234567890;
(case pow (10, 20) of 100000000000000000000 => true | _ => false) gives true;
map pow [(0, 0), (~1, ~3), (1, ~4), (5, ~1), (~2, 63)] gives [1, ~1, 1, 0, ~0x8000000000000000];
(fn () => pow (0, ~1)) raises Div;
(fn () => factorial 30 div 0) raises Div;
(fn () => log2 0) raises Domain;
map log2 [1, pow (2, 64) - 1, pow (2, 64)] gives [0, 63, 64];
(fn () => << (1, 0wx7FFFFFFFFFFFFFFF)) raises Overflow;
map (fn n => ~>> (n, 0wx7FFFFFFFFFFFFFFF)) [factorial 30, ~ (factorial 30)] gives [0, ~1];

(* Around the edge of the small integers, and of each limb. *)
val edges =
  List.concat (map (fn bits => let val n = pow (2, bits) in [n - 1, n, ~n, ~n - 1] end)
                 [1, 32, 62, 64, 96]);
fun laws (a, b) =
  let val (q, r) = quotRem (a, b) and (d, m) = divMod (a, b)
  in
    (a + b - b, a * b div b, q * b + r, d * b + m) gives (a, a, a, a);
    (abs r < abs b, r = 0 orelse sameSign (r, a)) gives (true, true);
    (abs m < abs b, m = 0 orelse sameSign (m, b)) gives (true, true);
    (andb (a, b) + orb (a, b), xorb (a, b)) gives (a + b, orb (a, b) - andb (a, b));
    compare (a, b) gives Int.compare (sign (a - b), 0)
  end;
app (fn a => app (fn b => laws (a, b)) edges) edges;
app (fn a => (~>> (a, 0w33), << (a, 0w33)) gives (a div pow (2, 33), a * pow (2, 33))) edges;
app (fn a => fromString (toString a) gives SOME a) edges;
toInt (pow (2, 62) - 1) gives valOf Int.maxInt;
(fn () => toInt (pow (2, 62))) raises Overflow;

(* The first guess at a limb of this quotient is too large even after it is refined. *)
quotRem (0x7FFFFFFF800000000000000000000000, 0x800000000000000000000001)
  gives (0xFFFFFFFE, 0x7FFFFFFFFFFFFFFF00000002);
