structure Word8Array : MONO_ARRAY =
struct
  structure Operations = ArrayOperations (Bytes)
  open Operations
  type elem = word8
  type vector = word8vector
  type array = word8array
end
