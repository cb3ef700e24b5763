(* None of these deserves a warning. *)
(* absent: warning *)
fun zip ([], _) = [] | zip (_, []) = [] | zip (x :: xs, y :: ys) = (x, y) :: zip (xs, ys)
val flags = fn {a = true, b = _} => 1 | {b = true, ...} => 2 | {a = false, b = false} => 3
val nested = fn SOME (SOME ()) => 1 | all as SOME NONE => 2 | NONE => 3
val caught = (raise Div) handle Div => 1 | Fail "x" => 2
val SOME top = SOME 1
val big = fn (0wxFFFFFFFFFFFFFFFF : Word64.word) => 1 | 0wx7FFFFFFFFFFFFFFF => 2 | _ => 3
functor Specified (datatype t = A | B of t exception E and F) = struct
  fun depth A = 0 | depth (B t) = 1 + depth t handle E => 0 | F => 1
end
val _ = print (Int.toString (caught + top) ^ "\n")
(* expect: 2 *)
