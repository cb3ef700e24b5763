structure CharArraySlice :> MONO_ARRAY_SLICE
  where type elem = char
  where type vector = string
  where type array = chararray
  where type vector_slice = CharVectorSlice.slice =
struct
  structure Operations = ArraySliceOperations (
    structure Storage = Chars
    type 'a vector_slice = CharVectorSlice.slice
    val vectorBase = CharVectorSlice.base)
  open Operations
  type elem = char
  type vector = string
  type array = chararray
  type slice = char slice
  type vector_slice = CharVectorSlice.slice
end
