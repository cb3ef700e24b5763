fun say text = print (text ^ "\n")
fun join operator (a, b) = "(" ^ a ^ operator ^ b ^ ")"
val (l, r, tight, loose) = (join "l", join "r", join "t", join "o")
infix 5 l
infixr 6 r
infix 9 tight
infix loose

val () = say ("1" l "2" l "3" r "4" r "5" tight "6" loose "7")
(* expect: (((1l2)l(3r(4r(5t6))))o7) *)
val () = say (op l ("1", "2") l (op r) ("3", "4"))
(* expect: ((1l2)l(3r4)) *)

(* A fixity ends with its let, its structure, or the hidden half of its local. *)
val () = say (let nonfix l in l ("1", "2") end l "3")
(* expect: ((1l2)l3) *)
structure S = struct infixr 5 l val x = "1" l "2" l "3" end
open S
val () = say (x ^ " " ^ ("1" l "2" l "3"))
(* expect: (1l(2l3)) ((1l2)l3) *)
local nonfix l in infix 6 r val y = l ("1", "2") end
val () = say (y l "3" r "4" r "5")
(* expect: ((1l2)l((3r4)r5)) *)

(* The three ways to declare an infix function. *)
infix 3 +++ oo
fun [] +++ ys = ys | (x :: xs) +++ ys = x :: (xs +++ ys)
fun (f oo g) x = f (g x)
fun op l (a, b) = b ^ a
val () = (say oo concat) (["a"] +++ ["b" l "c"])
(* expect: acb *)

infixr 5 :::
datatype chain = Stop | op ::: of string * chain
val a ::: b ::: rest = "x" ::: "y" ::: Stop
val () = say (b ^ a)
(* expect: yx *)
