functor ArrayOperations (Storage : COMPLETE_STORAGE) =
struct
  structure Loops = Traversal (
    type 'a sequence = 'a Storage.array
    type 'a elem = 'a Storage.elem
    val length = Storage.arrayLength
    val sub = Storage.arraySub)
  open Loops

  val maxLen = maxLength
  val array = Storage.array and update = Storage.update

  fun fromList list = Storage.thaw (Storage.fromList list)

  (* By way of a vector, so that each return from `f` leads to an array of its own. *)
  fun tabulate (count, f) = Storage.thaw (Storage.tabulate (count, f))

  fun vector array = Storage.extractArray (array, 0, length array)
  fun copy {src, dst, di} = Storage.copyArray (src, 0, length src, dst, di)
  fun copyVec {src, dst, di} = Storage.copyVector (src, 0, Storage.vectorLength src, dst, di)

  fun modifyi f array = appi (fn (i, x) => update (array, i, f (i, x))) array

  fun modify f array =
    let val n = length array
        fun loop i = if i < n then (update (array, i, f (sub (array, i))); loop (i + 1)) else ()
    in loop 0 end
end
