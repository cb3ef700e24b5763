structure RealArraySlice : MONO_ARRAY_SLICE =
struct
  open ArraySlice
  type elem = real
  type vector = real vector
  type array = real array
  type slice = real slice
  type vector_slice = RealVectorSlice.slice
end
