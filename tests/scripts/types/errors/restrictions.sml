(* The Definition's syntactic restrictions, and the misuse of constructors. *)
(* status: 3 *)
fun a (x, x) = x
(* error: `x` appears twice in this clause *)
val b = fn [y, y] => y
(* error: `y` appears twice in this pattern *)
val c = 1 and c = 2
(* error: `c` appears twice in this declaration *)
datatype d = D | E and e = E
(* error: `E` appears twice in this declaration *)
signature F = sig type t val f : t eqtype t end
(* error: `t` appears twice in this signature *)
val g = let datatype g = nil in () end
(* error: `nil` cannot be the name of a new constructor *)
local exception it in end
(* error: `it` cannot be the name of a new exception *)
local fun true x = x in end
(* error: `true` cannot be the name of a new value *)
val rec h = 1
(* error: what `val rec` binds must start with `fn` *)
val rec (i, j) = fn x => x
(* error: `val rec` binds a function, which this pattern cannot match *)
fun k SOME = 1
(* error: the constructor `SOME` needs an argument *)
fun l (NONE x) = 1
(* error: the constructor `NONE` takes no argument *)
fun m (size x) = 1
(* error: `size` is not a constructor *)
fun n (NONE as x) = 1
(* error: only a variable can stand before `as` *)
exception P = SOME
(* error: `SOME` is not an exception *)
