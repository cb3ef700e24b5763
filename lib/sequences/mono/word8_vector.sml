structure Word8Vector : MONO_VECTOR =
struct
  structure Operations = VectorOperations (Bytes)
  open Operations
  type elem = word8
  type vector = word8vector
end
