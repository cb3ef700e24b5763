(* A functor's body sees the names of its declaration, and runs anew at each application. *)
fun say text = print (text ^ "\n")
val greeting = "first"
functor Make (val tag : string) = struct
  exception Mine
  val count = ref 0
  fun describe Later = greeting ^ " " ^ Later ^ tag
end
val greeting = 2
datatype late = Later
structure A = Make (val tag = "a") and B = Make (val tag = "b")
val _ = say (A.describe "of " ^ ", " ^ B.describe "of ")
(* expect: first of a, first of b *)
val _ = (A.count := 1; say (Int.toString (!B.count)))
(* expect: 0 *)
val _ = say ((raise A.Mine) handle B.Mine => "same" | A.Mine => "distinct")
(* expect: distinct *)
signature VALUE = sig type t val x : t end
functor Twice (X : VALUE) = struct type t = X.t * X.t val x = (X.x, X.x) end
functor Four (X : VALUE) = Twice (Twice (X))
structure Reals = Four (type t = real val x = 1.5)
val _ = say (show Reals.x)
(* expect: ((1.5, 1.5), (1.5, 1.5)) *)
functor Double () = struct fun double x = x + x end
structure D = Double ()
val _ = say (show (D.double 4))
(* expect: 8 *)
