structure RealVector : MONO_VECTOR =
struct
  open Vector
  type elem = real
  type vector = real vector
end
