structure IntVector : MONO_VECTOR =
struct
  open Vector
  type elem = int
  type vector = int vector
end
