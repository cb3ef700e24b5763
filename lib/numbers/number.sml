(* Numbers as other languages write them, with - for minus. *)
structure Number =
struct
  fun intToString n = (_prim "number_write_int" : int -> string) n
  fun realToString r = (_prim "number_write_real" : real -> string) r
  fun fixed places r = (_prim "number_fixed" : int * real -> string) (places, r)
  fun scientific places r = (_prim "number_scientific" : int * real -> string) (places, r)

  fun parseBase base text = (_prim "number_parse_int" : int * string -> int option) (base, text)
  fun parseInt text = parseBase 10 text
  fun parseReal text = (_prim "number_parse_real" : string -> real option) text

  val toBase = Numerals.toBase
  val group = Numerals.group
end
