(* A loop that is folded down to its first turn is no loop, so nothing is hoisted out of what follows
   it. The functor makes the program long enough to be compiled in several batches. *)
fun hide x = let val cell = ref x in !cell end

functor Step (val previous : int) =
struct
  val () = while false do print "never"
  val own = hide previous + 1
  fun next () = own
end
functor Four (val previous : int) =
struct
  structure A = Step (val previous = previous)
  structure B = Step (val previous = A.next ())
  structure C = Step (val previous = B.next ())
  structure D = Step (val previous = C.next () + A.own - A.own)
  val next = D.next
end
functor Sixteen (val previous : int) =
struct
  structure A = Four (val previous = previous)
  structure B = Four (val previous = A.next ())
  structure C = Four (val previous = B.next ())
  structure D = Four (val previous = C.next ())
  val next = D.next
end
structure First = Sixteen (val previous = 0)
structure Second = Sixteen (val previous = First.next ())
structure Third = Sixteen (val previous = Second.next ())
val () = print (Int.toString (Third.next () + First.A.A.own) ^ "\n")
(* expect: 49 *)
