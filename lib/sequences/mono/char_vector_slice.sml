structure CharVectorSlice :> MONO_VECTOR_SLICE
  where type elem = char
  where type vector = string =
struct
  structure Operations = VectorSliceOperations (Chars)
  open Operations
  type elem = char
  type vector = string
  type slice = char slice
end
