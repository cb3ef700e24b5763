(* A slice is its base, a start and a count, and always lies within the base. *)
functor SliceOperations (
  type 'a base
  type 'a elem
  val length : 'a base -> int
  val sub : 'a base * int -> 'a elem) =
struct
  type 'a slice = 'a base * int * int

  fun full base : 'a slice = (base, 0, length base)
  fun base (slice : 'a slice) = slice
  fun isEmpty ((_, _, count) : 'a slice) = count = 0

  fun subslice ((base, start, count) : 'a slice, i, wanted) : 'a slice =
    if i < 0 orelse i > count then raise Subscript
    else
      case wanted of
        NONE => (base, start + i, count - i)
      | SOME n => if n < 0 orelse n > count - i then raise Subscript else (base, start + i, n)

  fun slice (base, i, wanted) = subslice (full base, i, wanted)

  fun getItem ((base, start, count) : 'a slice) =
    if count = 0 then NONE else SOME (sub (base, start), (base, start + 1, count - 1))

  (* Where element i is in the base. *)
  fun index ((_, start, count) : 'a slice, i) =
    if i < 0 orelse i >= count then raise Subscript else start + i

  structure Loops = Traversal (
    type 'a sequence = 'a slice
    type 'a elem = 'a elem
    fun length ((_, _, count) : 'a slice) = count
    val sub = fn ((base, start, _) : 'a slice, i) => sub (base, start + i))

  val subBase = sub
  open Loops
  fun sub (slice : 'a slice, i) = subBase (#1 slice, index (slice, i))
end

functor VectorSliceOperations (Storage : COMPLETE_STORAGE) =
struct
  structure Slice = SliceOperations (
    type 'a base = 'a Storage.vector
    type 'a elem = 'a Storage.elem
    val length = Storage.vectorLength
    val sub = Storage.vectorSub)

  fun concat slices = Storage.concat (map Storage.extractVector slices)

  open Slice
  val vector = Storage.extractVector
  fun mapi f slice = Storage.tabulate (length slice, fn i => f (i, sub (slice, i)))
  fun map f slice = mapi (fn (_, x) => f x) slice
end

functor ArraySliceOperations (
  structure Storage : COMPLETE_STORAGE
  type 'a vector_slice
  val vectorBase : 'a vector_slice -> 'a Storage.vector * int * int) =
struct
  structure Slice = SliceOperations (
    type 'a base = 'a Storage.array
    type 'a elem = 'a Storage.elem
    val length = Storage.arrayLength
    val sub = Storage.arraySub)
  open Slice

  val vector = Storage.extractArray
  fun update (slice : 'a slice, i, x) = Storage.update (#1 slice, index (slice, i), x)
  fun copy {src = (array, start, count), dst, di} = Storage.copyArray (array, start, count, dst, di)

  fun copyVec {src, dst, di} =
    let val (vector, start, count) = vectorBase src
    in Storage.copyVector (vector, start, count, dst, di) end

  fun modifyi f slice = appi (fn (i, x) => update (slice, i, f (i, x))) slice
  fun modify f slice = modifyi (fn (_, x) => f x) slice
end
