val log = ref ""
fun note (text, value) = (log := !log ^ text; value)
fun flush () = (print (!log ^ "\n"); log := "")

val _ = {b = note ("1", 0), a = note ("2", 0), 1 = note ("3", 0)}
val _ = note ("4", fn x => note ("6", fn y => x + y)) (note ("5", 1)) (note ("7", 2))
val () = flush ()
(* expect: 1234567 *)

(* A curried function matches only once it has all its arguments. *)
fun picky 0 0 = ()
val partial = picky 1
val () = partial (note ("a", 0)) handle Match => note ("b", ())

(* A pattern that reads a ref does so when it is matched. *)
val cell = ref 1
fun late (ref x) () = x
val early = (fn ref x => fn () => x) cell
val later = late cell
val () = (cell := 2; note (Int.toString (early ()) ^ Int.toString (later ()), ()); flush ())
(* expect: ab12 *)

(* Unused results still raise, and in order. *)
fun zero () = 0
fun first action = (action (); "none") handle e => exnName e
val () = app (fn action => note (first action ^ " ", ()))
  [fn () => ignore (1 div zero ()),
   fn () => ignore (#1 (1, valOf Int.maxInt + 1)),
   fn () => ignore (1 mod zero (), ~ (valOf Int.minInt)),
   fn () => ignore (0 * Vector.sub (Vector.fromList [], 0)),
   fn () => let val x = valOf Int.minInt div ~1 val y = chr 256 in ignore (y, x) end,
   fn () => let val SOME _ = NONE : int option in () end,
   fn () => ignore (valOf Int.maxInt + 1 - 1),
   fn () => ignore (valOf Int.minInt mod ~1)]
val () = (note (".", ()); flush ())
(* expect: Div Overflow Div Subscript Overflow Bind Overflow none . *)

(* A read does not move past a write. *)
val array = Array.array (1, 1)
val sum = Array.sub (array, 0) + (Array.update (array, 0, 10); Array.sub (array, 0)) + !cell
          + (cell := 100; !cell)
val () = print (Int.toString sum ^ "\n")
(* expect: 113 *)

(* Arguments of a tail call are assigned all at once. *)
fun rotate (0, a, b, c, x, y) = [a, b, c, round x, round y]
  | rotate (n, a, b, c, x, y) = rotate (n - 1, b, c, a, y, x)
val () = print (String.concat (map Int.toString (rotate (5, 1, 2, 3, 4.0, 5.0))) ^ "\n")
(* expect: 31254 *)

(* No comparison with a NaN holds, so none may be turned round. *)
val nan = 0.0 / real (zero ())
val () = print (String.concat (map (fn b => if b then "t" else "f")
  [nan < 1.0, nan >= 1.0, not (nan < 1.0), not (nan <= 1.0), if nan > 1.0 then false else true,
   Real.signBit (0.0 * ~1.0), Real.signBit (~0.0 + 0.0), Real.signBit (~ (real (zero ())))]) ^ "\n")
(* expect: ffttttft *)
