(* Equality is bounded by the size of the values, however deep or shared they are. *)
(* heavy *)
datatype tree = Leaf of int | Node of tree * tree
fun shared (0, leaf) = Leaf leaf
  | shared (n, leaf) = let val half = shared (n - 1, leaf) in Node (half, half) end
fun leftwards (0, tree) = tree
  | leftwards (n, tree) = leftwards (n - 1, Node (tree, Leaf n))
fun say truth = print (Bool.toString truth ^ "\n")

val () = say (shared (200, 1) = shared (200, 1))
(* expect: true *)
val () = say (Node (shared (200, 1), Leaf 1) = Node (shared (200, 1), Leaf 2))
(* expect: false *)
val () = say (Node (shared (200, 1), shared (200, 1)) = Node (shared (200, 1), shared (200, 2)))
(* expect: false *)
val () = say (leftwards (1000000, Leaf 0) = leftwards (1000000, Leaf 0))
(* expect: true *)
val () = say (leftwards (1000000, Leaf 0) = leftwards (1000000, Leaf 1))
(* expect: false *)

fun copies letter =
  let val long = CharVector.tabulate (1000000, fn _ => letter) in List.tabulate (200000, fn _ => long) end
val () = say (copies #"a" = copies #"a")
(* expect: true *)

(* Small records are compared in the dispatch loop. *)
fun same (x, y) = x = y
val () = say (same ((1, [2]), (1, rev [2])) andalso not (same ((1, 2), (1, 3))) andalso not (same (Leaf 1, shared (1, 1)))
              andalso not (same (ref 1, ref 1)) andalso same (Vector.fromList [] : int vector, Vector.tabulate (0, fn i => i)))
(* expect: true *)

(* Short strings are compared as one word. *)
val () = say (String.substring ("abcdefgh", 0, 7) = "abcdefg" andalso "a" ^ "\000" <> "a" andalso "abcdefgh" <> "abcdefg" ^ "i")
(* expect: true *)
