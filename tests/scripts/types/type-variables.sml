(* An explicit type variable belongs to the outermost declaration in which it is unguarded. *)
(* options: check --types *)
val inner = let val id : 'a -> 'a = fn z => z in (id 1, id "a") end
(* expect: val inner : int * string *)
fun outer (x : 'a) = let val y : 'a = x in y end
(* expect: val outer : 'a -> 'a *)
fun 'b carry x = let exception Carry of 'b in (raise Carry x) handle Carry y => y end
(* expect: val carry : 'a -> 'a *)
fun wrap (x : 'a) = let datatype box = Box of 'a in case Box x of Box y => y end
(* expect: val wrap : 'a -> 'a *)
