(* Changes the type and nothing else, so both types must have the same layout. *)
val cast = _prim "identity" : 'a -> 'b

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
