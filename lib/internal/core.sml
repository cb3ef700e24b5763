(* Changes the type and nothing else, so both types must have the same layout. *)
val cast = _prim "identity" : 'a -> 'b

(* Of a string, a vector or an array. *)
val maxLength = 0x7FFFFFFF

(* The top-level types, for the signatures in which their names are hidden. *)
structure Default =
struct
  type int = int
  type word = word
  type real = real
  type char = char
  type string = string
  type 'a vector = 'a vector
end
