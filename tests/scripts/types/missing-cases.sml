(* Each match that can fail is reported with a value that it leaves out. *)
datatype shape = Dot | Line of int | Group of shape list
fun a Dot = 1 | a (Line _) = 2
(* error: no clause of this function matches `a (Group _)` *)
fun b [] _ = 0 | b _ [] = 1
(* error: `b (_ :: _) (_ :: _)` *)
val c = fn (true, _) => 1 | (_, true) => 2
(* error: this match has no case for `(false, false)` *)
val d = fn 0 => 1 | 1 => 2 | 3 => 4
(* error: no case for `2` *)
val e = fn "" => 1 | "a" => 2
(* error: no case for `"aa"` *)
val f = fn #"a" => 1
(* error: no case for `#"b"` *)
val g = fn {x = SOME 0w0, y, z} => y + z | {x = NONE, ...} => 0
(* error: no case for `{x = SOME 0w1, ...}` *)
val h = fn [] => 0 | [_] => 1 | _ :: _ :: _ :: _ => 3
(* error: no case for `_ :: _ :: []` *)
fun i option = let val SOME x = option in x end
(* error: this pattern does not match `NONE`, which would raise Bind *)
val j = fn ref (Group [Dot]) => 1 | ref Dot => 2 | ref (Line _) => 3 | ref (Group []) => 4
(* error: no case for `ref (Group (Line _ :: _))` *)
