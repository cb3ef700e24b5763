structure CharVector : MONO_VECTOR =
struct
  structure Operations = VectorOperations (Chars)
  open Operations
  type elem = char
  type vector = string
end
