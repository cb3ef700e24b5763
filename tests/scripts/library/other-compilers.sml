(* What programs that were written for Poly/ML or SML/NJ lean on. *)
fun say text = print (text ^ "\n")
fun raised f = (ignore (f ()); "nothing") handle e => exnName e

datatype tree = Leaf | Node of tree * int * tree | Named of {name : string, size : real}
structure Secret :> sig type t val make : int -> t exception Lost of t end =
  struct type t = int fun make n = n exception Lost of t end
datatype wrapper = Wrapper of Secret.t

val () = say (PolyML.makestring (~2, 0w255, 1.0 / 3.0, 1E10, #"a", "a\"\n", (), [SOME ~1, NONE]))
(* expect: (~2, 0wxFF, 0.3333333333, 1E10, #"a", "a\"\n", (), [SOME ~1, NONE]) *)
val () = say (PolyML.makestring (Node (Leaf, 1, Named {size = 2.0, name = "x"}), ref (SOME 1)))
(* expect: (Node (Leaf, 1, Named {name = "x", size = 2.0}), ref (SOME 1)) *)
val () = say (PolyML.makestring (vector [1, 2], SOME (Array.array (1, 0)), CharArray.array (2, #"a"),
                                 SOME (Word8Vector.fromList [0w1]), Fail "x", not))
(* expect: (fromList[1, 2], SOME (fromList[0]), "aa", SOME (fromList[0wx1]), Fail "x", fn) *)

(* Neither an abstract type nor a type variable can be seen through. *)
fun anything x = PolyML.makestring x
val () = say (PolyML.makestring (Secret.make 1, Secret.Lost (Secret.make 2)) ^ anything 3)
(* expect: (?, Lost ?)? *)

structure Ints : sig val makestring : int list -> string end = PolyML
val () = let open PolyML in say (Ints.makestring [1] ^ concat (map makestring [true])) end
(* expect: [1]true *)

val list = List.tabulate (2, fn n => n) and secret = Secret.make 1
fun same pair = PolyML.pointerEq pair
val () = say (show [PolyML.pointerEq (list, list), PolyML.pointerEq (list, map (fn n => n) list),
                    PolyML.pointerEq (Leaf, Leaf), PolyML.pointerEq (1, 1), same (list, list)])
(* expect: [true, false, true, true, true] *)
val () = say (show [PolyML.pointerEq (secret, Secret.make 1), same (secret, Secret.make 1),
                    PolyML.pointerEq (Wrapper secret, Wrapper (Secret.make 1))])
(* expect: [false, false, false] *)

fun fall n = if n = 0 then raise Domain else 1 + fall (n - 1)
fun place text = List.nth (String.fields (fn c => c = #":") (OS.Path.file text), 1)
val () = ignore (fall 1) handle e => say (String.concatWith " " (map place (SMLofNJ.exnHistory e)))
(* expect: 36 36 38 *)
val () = say (show (SMLofNJ.exnHistory Size))
(* expect: [] *)

(* Opening SMLofNJ does not hide a script's own exnHistory. *)
local open SMLofNJ in val () = say (show (exnHistory Size)) end
(* expect: [] *)
val exnHistory = "mine"
functor Opens () = struct open SMLofNJ val seen = exnHistory end
structure Opened = Opens ()
open SMLofNJ
val () = say (exnHistory ^ Opened.seen)
(* expect: minemine *)

val array = Unsafe.Array.create (2, 0) and bytes = Unsafe.Word8Array.create 1
val () = Unsafe.Array.update (array, 1, 5)
val () = say (show (Unsafe.Array.sub (array, 1), Unsafe.Vector.create (2, [1, 2]), bytes))
(* expect: (5, #[1, 2], [|0wx0|]) *)
val () = say (String.concatWith " " (map raised
  [fn () => ignore (Unsafe.Array.sub (array, 2)), fn () => Unsafe.Word8Array.update (bytes, ~1, 0w0),
   fn () => ignore (Unsafe.CharVector.sub ("a", 1)), fn () => ignore (Unsafe.Vector.create (1, [])),
   fn () => ignore (Unsafe.CharArray.create ~1)]))
(* expect: Subscript Subscript Subscript Subscript Size *)
