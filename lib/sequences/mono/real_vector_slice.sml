structure RealVectorSlice : MONO_VECTOR_SLICE =
struct
  open VectorSlice
  type elem = real
  type vector = real vector
  type slice = real slice
end
