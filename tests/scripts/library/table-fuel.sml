(* The key has 2^200 parts, and hashing it stops when the fuel does. *)
(* options: --fuel 100000 *)
(* status: 4 *)
(* error: fuel *)
datatype tree = Leaf | Node of tree * tree
fun build 0 = Leaf
  | build n = let val t = build (n - 1) in Node (t, t) end
val table = Table.fromList [(build 200, ())]
