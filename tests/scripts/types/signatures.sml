(* where type, sharing, include, and what a signature lets through. *)
fun say text = print (text ^ "\n")
signature BOX = sig type item type box val put : item -> box val get : box -> item end
signature PAIR = sig
  structure Left : BOX and Right : BOX
  sharing type Left.item = Right.item
end where type Right.item = string
structure Box = struct type item = string type box = item list fun put x = [x] val get = hd end
structure Pair :> PAIR = struct structure Left = Box and Right = Box end
val _ = say (Pair.Right.get (Pair.Right.put (Pair.Left.get (Pair.Left.put "shared"))))
(* expect: shared *)
functor Cross (structure A : BOX and B : BOX sharing A = B) = struct val get = A.get o B.put end
structure Crossed = Cross (structure A = Box and B = Box)
val _ = say (Crossed.get "crossed")
(* expect: crossed *)
signature SIZED = sig include BOX val size : box -> int end
structure Sized : SIZED = struct open Box val size = length end
val _ = say (Int.toString (Sized.size ["a", "b"]))
(* expect: 2 *)
structure Order :> sig datatype t = C | B of int * int | A val first : t end =
  struct datatype t = A | B of int * int | C val first = A end
val _ = say (show [Order.first, Order.B (1, 2), Order.C])
(* expect: [A, B (1, 2), C] *)
structure Plain : sig type t val Make : int -> t val Stop : exn end =
  struct datatype t = Make of int exception Stop end
val _ = let open Plain val Make = exnName Stop in say Make end
(* expect: Stop *)
structure Weak : sig val cell : int list ref end = struct val cell = ref [] end
val _ = say (show (!Weak.cell))
(* expect: [] *)

(* Structures share the types that any two of them have, whatever those between them lack. *)
functor Gaps (structure A : sig structure In : BOX end
              structure B : sig type t end
              structure C : sig type t structure In : BOX end
              sharing A = B = C) =
  struct val get = A.In.get o C.In.put fun same (x : B.t) : C.t = x end
