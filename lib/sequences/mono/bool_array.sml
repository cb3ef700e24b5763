structure BoolArray : MONO_ARRAY =
struct
  open Array
  type elem = bool
  type vector = bool vector
  type array = bool array
end
