(* Each operation with a constant operand has an instruction of its own, and one with two is folded.
   All must agree with the general form, which `hide` forces. *)
fun hide x = let val cell = ref x in !cell end
val most = 4611686018427387903
val least = ~4611686018427387904
val samples = [least, least + 1, ~4294967297, ~2147483648, ~1073741824, ~17, ~16, ~1, 0, 1, 15, 16,
               1073741822, 1073741823, 1073741824, 2147483647, 2147483648, most - 1, most]

fun outcome f x = Int.toString (f x) handle Overflow => "overflow" | Div => "div"
fun agree (name, special, general) =
  if List.all (fn x => outcome special x = outcome general x) samples then ()
  else print (name ^ " differs\n")
fun number truth = if truth then 1 else 0

val () = app agree
  [("+", fn x => x + 1, fn x => x + hide 1), ("+ left", fn x => 5 + x, fn x => hide 5 + x),
   ("-", fn x => x - 1, fn x => x - hide 1), ("- left", fn x => 0 - x, fn x => hide 0 - x),
   ("- edge", fn x => x - ~1073741824, fn x => x - hide ~1073741824),
   ("*", fn x => x * ~1, fn x => x * hide ~1), ("* 3", fn x => 3 * x, fn x => hide 3 * x),
   ("div 1", fn x => x div 1, fn x => x div hide 1), ("div 16", fn x => x div 16, fn x => x div hide 16),
   ("div 7", fn x => x div 7, fn x => x div hide 7), ("div ~1", fn x => x div ~1, fn x => x div hide ~1),
   ("div 0", fn x => x div 0, fn x => x div hide 0), ("mod 1", fn x => x mod 1, fn x => x mod hide 1),
   ("mod 16", fn x => x mod 16, fn x => x mod hide 16), ("mod 7", fn x => x mod 7, fn x => x mod hide 7),
   ("div wide", fn x => x div 4294967296, fn x => x div hide 4294967296),
   ("mod wide", fn x => x mod 2147483647, fn x => x mod hide 2147483647),
   ("mod wide power", fn x => x mod 2305843009213693952, fn x => x mod hide 2305843009213693952),
   ("<", fn x => number (x < 16), fn x => number (x < hide 16)),
   (">", fn x => number (x > 15), fn x => number (x > hide 15)),
   (">= edge", fn x => number (1073741822 >= x), fn x => number (hide 1073741822 >= x)),
   ("> edge", fn x => number (x > 1073741823), fn x => number (x > hide 1073741823))]

fun line results = print (String.concatWith " " results ^ "\n")
val () = line (map (fn f => outcome f (hide least)) [fn x => x div ~1, fn x => x mod ~1, abs, ~, fn x => x div 7])
(* expect: overflow 0 overflow overflow ~658812288346769701 *)
val () = line (map (fn f => outcome f (hide ~17)) [fn x => x div 5, fn x => x mod 5, fn x => x mod ~5,
                                                   fn x => Int.quot (x, 5), fn x => Int.rem (x, 5)])
(* expect: ~4 3 ~2 ~3 ~2 *)
val () = line [outcome (fn () => most + 1) (), outcome (fn () => 1 div 0) ()]
(* expect: overflow div *)

(* An operation whose result is unused still raises. *)
val () = line [outcome (fn x => (x + 1; 0)) most]
(* expect: overflow *)

val top = hide 0wx4000000000000001
val () = line (map Word.toString [Word.<< (top, 0w1), Word.<< (top, 0w63), Word.>> (top, 0w62),
                                  Word.>> (top, hide 0w64), Word.~>> (top, 0w61), Word.~>> (top, 0w200),
                                  top * 0w2, top div 0w3])
(* expect: 2 0 1 0 7FFFFFFFFFFFFFFE 7FFFFFFFFFFFFFFF 2 1555555555555555 *)

(* A product is rounded before it is added, and no comparison holds of a NaN. *)
val near = hide 1.0000000000000002
val nan = hide 0.0 / 0.0
val () = line [Real.toString (near * near - 1.0000000000000004), Real.toString (1.0000000000000004 - near * near),
               Bool.toString (nan < 1.0 orelse nan <= 1.0 orelse nan > 1.0 orelse nan >= 1.0)]
(* expect: 0.0 0.0 false *)
