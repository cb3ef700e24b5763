(* Principal types, as `check --types` prints them. *)
(* options: check --types *)
fun compose f g x = f (g x)
(* expect: val compose : ('a -> 'b) -> ('c -> 'a) -> 'c -> 'b *)
fun member x [] = false | member x (y :: ys) = x = y orelse member x ys
(* expect: val member : ''a -> ''a list -> bool *)
val pair = let fun id x = x in (id 1, id "a") end
(* expect: val pair : int * string *)
fun keep x = let fun inner y = (x, y) in (inner 1, inner "a") end
(* expect: val keep : 'a -> ('a * int) * ('a * string) *)
fun even 0 = true | even n = odd (n - 1) and odd 0 = false | odd n = even (n - 1)
(* expect: val even : int -> bool *)
(* expect: val odd : int -> bool *)
val (empty, nothing) = ([], SOME NONE)
(* expect: val empty : 'a list *)
(* expect: val nothing : 'a option option *)
fun same (a : 'x ref, b) = a = b
(* expect: val same : 'a ref * 'a ref -> bool *)
val labels = {b = (), 10 = 1, a = (1, 2), 9 = fn () => ()}
(* expect: val labels : {9 : unit -> unit, 10 : int, a : int * int, b : unit} *)
val tuple = ({2 = "b", 1 = 1.0}, {1 = 1}, {})
(* expect: val tuple : (real * string) * {1 : int} * unit *)
val rec first as second = fn 0 => [] | n => first (n - 1)
(* expect: val first : int -> 'a list *)
(* expect: val second : int -> 'a list *)
