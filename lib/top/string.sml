val size = _prim "length" : string -> int
val op ^ = _prim "string_append" : string * string -> string
val concat = _prim "string_concat" : string list -> string
val implode = _prim "string_of_list" : char list -> string
val str = _prim "string_of_char" : char -> string
val substring = _prim "sequence_extract" : string * int * int -> string
val ord = _prim "identity" : char -> int

fun chr code =
  if code < 0 orelse code > 255 then raise Chr else (_prim "identity" : int -> char) code

fun explode text =
  let
    fun loop (i, chars) =
      if i < 0 then chars
      else loop (i - 1, (_prim "bytes_sub" : string * int -> char) (text, i) :: chars)
  in
    loop (size text - 1, [])
  end
