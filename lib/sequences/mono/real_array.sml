structure RealArray : MONO_ARRAY =
struct
  open Array
  type elem = real
  type vector = real vector
  type array = real array
end
