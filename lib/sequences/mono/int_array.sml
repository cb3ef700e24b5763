structure IntArray : MONO_ARRAY =
struct
  open Array
  type elem = int
  type vector = int vector
  type array = int array
end
