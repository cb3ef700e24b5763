structure TextPrimIO = PrimIO (
  structure Vector = CharVector
  structure VectorSlice = CharVectorSlice
  structure Array = CharArray
  structure ArraySlice = CharArraySlice
  val someElem : Vector.elem = #"\000"
  type pos = int
  fun compare (left : pos, right) =
    if left < right then LESS else if left > right then GREATER else EQUAL)
