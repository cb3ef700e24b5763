structure Word8VectorSlice :> MONO_VECTOR_SLICE
  where type elem = word8
  where type vector = word8vector =
struct
  structure Operations = VectorSliceOperations (Bytes)
  open Operations
  type elem = word8
  type vector = word8vector
  type slice = word8 slice
end
