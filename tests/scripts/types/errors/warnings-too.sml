(* An error does not hide the warnings about other matches, unless it may be their cause. *)
val a = 1 + true
fun first (x :: _) = x
datatype t = A of missing | B
fun b (A 1) = 1 | b (A (x, y)) = 2 | b (A [true]) = 3 | b B = 4
val c = case a of 1 => 1 | true => 2 | SOME (1, 2) => 3
fun d (Absent x) = 1 | d NONE = 2
fun e (Absent x) = 1 | e NONE = 2
fun f {x = 1, ...} = 1
(* status: 3 *)
(* error: warnings-too.sml:3:5: warning: no clause of this function matches `first []` *)
(* absent: warnings-too.sml:5: *)
(* absent: warnings-too.sml:6: *)
(* absent: warnings-too.sml:8: *)
(* absent: warnings-too.sml:9:5: *)
