(* What the simplifier does to loops and joins: moves in cycles, unboxed reals, flattened tuples. *)
fun hide x = let val cell = ref x in !cell end
fun line results = print (String.concatWith " " results ^ "\n")

fun rotate (0, a, b, c, d, e) = [a, b, c, d, e]
  | rotate (n, a, b, c, d, e) = rotate (n - 1, b, c, a, e, d)
val () = line (rotate (hide 7, "a", "b", "c", "d", "e"))
(* expect: b c a e d *)

fun swap (0, x : real, y : real) = x - y
  | swap (n, x, y) = swap (n - 1, y, x + 1.0)
val rows = hide [[1.5, 2.5], [], [4.0]]
val () = line (map Real.toString [swap (hide 5, 0.0, 10.0), foldl (fn (row, sum) => foldl op+ sum row) 0.25 rows])
(* expect: 9.0 8.25 *)

(* Each closure sees its own turn of the loop. *)
fun closures (0, _, made) = made
  | closures (n, x : real, made) = closures (n - 1, x * 2.0, (fn () => real n + x) :: made)
val () = line (map (fn f => Real.toString (f ())) (closures (hide 3, 1.0, [])))
(* expect: 5.0 4.0 4.0 *)

(* A handler sees the values of the turn that raised. *)
fun guarded (0, seen) = seen
  | guarded (n, seen) = guarded (n - 1, (Int.toString (12 div (n - 2)) handle Div => "at" ^ Int.toString n) :: seen)
val () = line (guarded (hide 4, []))
(* expect: ~12 at2 12 6 *)

fun ordered (x : real, y) = let val pair as (low, _) = if x < y then (x, y) else (y, x) in (low, pair) end
val (low, (first, second)) = ordered (hide (3.0, 2.0))
val () = line (map Real.toString [low, first, second])
(* expect: 2.0 2.0 3.0 *)

(* A function is called with a tuple's fields or with the tuple, whichever it and its caller prefer. *)
val takers = hide [fn (a, b, c) => a + b * c, fn whole => #3 whole + length [whole, whole]]
val triple = hide (1, 2, 3)
val () = line (List.concat (map (fn f => [Int.toString (f (hide 4, 5, 6)), Int.toString (f triple)]) takers))
(* expect: 34 7 8 5 *)

fun many a b c d e f g h i j k l m n p q r (s, t) = a + b + c + d + e + f + g + h + i + j + k + l + m + n + p + q + r + s * t
val () = line [Int.toString (hide (many 1 1 1 1 1 1 1 1) 1 1 1 1 1 1 1 1 1 (2, 3))]
(* expect: 23 *)

fun parity step =
  let fun even 0 = "even" | even n = odd (n - step) ^ ""
      and odd 0 = "odd" | odd n = hide even (n - step)
  in (even, odd) end
val () = line [#1 (parity (hide 2)) 6, #2 (parity (hide 1)) 5]
(* expect: odd even *)
