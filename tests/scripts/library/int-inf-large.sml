(* Numbers long enough to be split before they are multiplied, divided or written. *)
(* heavy *)
use "support/check.sml";

open IntInf;
fun repeat (count, c) = CharVector.tabulate (count, fn _ => c);
val nines = pow (10, 5000) - 1;
toString (nines * nines) gives repeat (4999, #"9") ^ "8" ^ repeat (4999, #"0") ^ "1";
fromString (repeat (5000, #"9")) gives SOME nines;

val samples = [nines, ~ (pow (3, 30000)), pow (7, 2500), pow (2, 8192), pow (2, 4100) - 1];
fun laws (a, b) =
  (a * b mod 1000003 gives a mod 1000003 * (b mod 1000003) mod 1000003;
   app (fn r => divMod (a * b + r, b) gives (a, r)) [0, b div 2, b - fromInt (sign b)]);
app (fn a => app (fn b => laws (a, b)) samples) samples;
