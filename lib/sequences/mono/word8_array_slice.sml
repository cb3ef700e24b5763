structure Word8ArraySlice :> MONO_ARRAY_SLICE
  where type elem = word8
  where type vector = word8vector
  where type array = word8array
  where type vector_slice = Word8VectorSlice.slice =
struct
  structure Operations = ArraySliceOperations (
    structure Storage = Bytes
    type 'a vector_slice = Word8VectorSlice.slice
    val vectorBase = Word8VectorSlice.base)
  open Operations
  type elem = word8
  type vector = word8vector
  type array = word8array
  type slice = word8 slice
  type vector_slice = Word8VectorSlice.slice
end
