(* Exceptions with payloads of different types, where the simplifier can see how they were made. *)
exception Measured of real
exception Counted of int
exception Called of int * int -> int
exception Single of {only : int} -> int
fun hide x = let val cell = ref x in !cell end
fun line numbers = print (String.concatWith " " (map Int.toString numbers) ^ "\n")

(* The rule that is not taken must not make a real of the result. *)
fun countOr (_, Counted n) = n
  | countOr (default, _) = default
fun constantDefault x = countOr (0, Measured (x + 1.0)) + 1
fun givenDefault (n, x) = countOr (n, Measured (x + 1.0)) + 1
val () = line [hide constantDefault 1.0, hide givenDefault (6, 1.0)]
(* expect: 1 7 *)

(* Nor that of a loop's parameter. *)
fun last (0, n, _) = n
  | last (turns, n, x) =
      case Measured (x + 1.0) of Counted m => last (turns - 1, m, x) | _ => last (turns - 1, n + 1, x)
fun threeTurns n = last (3, n, 0.5)
val () = line [hide threeTurns 4]
(* expect: 7 *)

(* Two exceptions meet at a join. *)
fun either (measures, x, n) = [if measures then Measured (x + 1.0) else Counted n]
fun orConstant (measures, x) = [if measures then Measured (x + 1.0) else Counted 3]
val () = line (map (fn e => countOr (~1, e))
                 (hide either (false, 1.0, 5) @ hide either (true, 1.0, 5) @ hide orConstant (false, 1.0)))
(* expect: 5 ~1 3 *)

val () = line [case Called (fn (a, b) => a + b) of Single f => f {only = 1} | Called f => f (1, 2) | _ => 0]
(* expect: 3 *)
