structure BinPrimIO = PrimIO (
  structure Vector = Word8Vector
  structure VectorSlice = Word8VectorSlice
  structure Array = Word8Array
  structure ArraySlice = Word8ArraySlice
  val someElem : Vector.elem = 0w0
  type pos = int
  fun compare (left : pos, right) =
    if left < right then LESS else if left > right then GREATER else EQUAL)
