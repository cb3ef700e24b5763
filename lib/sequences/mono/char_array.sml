structure CharArray : MONO_ARRAY =
struct
  structure Operations = ArrayOperations (Chars)
  open Operations
  type elem = char
  type vector = string
  type array = chararray
end
