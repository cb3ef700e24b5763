structure BoolVector : MONO_VECTOR =
struct
  open Vector
  type elem = bool
  type vector = bool vector
end
