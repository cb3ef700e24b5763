functor VectorOperations (Storage : COMPLETE_STORAGE) =
struct
  structure Loops = Traversal (
    type 'a sequence = 'a Storage.vector
    type 'a elem = 'a Storage.elem
    val length = Storage.vectorLength
    val sub = Storage.vectorSub)
  open Loops

  val maxLen = maxLength
  val fromList = Storage.fromList and concat = Storage.concat and tabulate = Storage.tabulate

  fun mapi f vector = tabulate (length vector, fn i => f (i, sub (vector, i)))
  fun map f vector = tabulate (length vector, fn i => f (sub (vector, i)))

  fun update (vector, i, x) =
    let val copy = Storage.extractVector (vector, 0, length vector)
    in Storage.fill (copy, i, x); copy end
end
