(* status: 3 *)
val cell = ref [] val _ = cell := [1] val _ = cell := ["one"]
(* error: the right operand has type string list, but `:=` needs int list *)
val a : 'a list ref = ref []
(* error: `a` cannot have the polymorphic type 'a list ref *)
fun b (x : 'a) : 'b = x
(* error: 'a must be able to stand for any type *)
fun c x = let val y : 'a = x in y end
(* error: 'a cannot be the type of something outside the declaration that binds it *)
fun d f = (f 1, f "one")
(* error: this argument has type string, but `f` takes int *)
fun 'a e x = let val 'a y = 1 in y end
(* error: the type variable 'a is already bound by an enclosing declaration *)
exception F of 'a
(* error: the type variable 'a is not bound here *)
val g = let datatype t = T in [T] end
(* error: this result has type t list, but `t` exists only inside the `let` *)
val early = ref NONE datatype late = Late val _ = early := SOME Late
(* error: late cannot be the type of something from before its declaration *)
fun h r = #x r val _ = (h {x = 1, y = 2}, h {x = 1, z = 2})
(* error: {x : int, z : int} has no field `y` *)
