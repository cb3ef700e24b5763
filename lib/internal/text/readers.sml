(* The functions of StringCvt. Many signatures need its types alone. *)
structure Readers =
struct
  fun padding (c, width, text) =
    if width <= size text then ""
    else if width > maxLength then raise Size
    else
      let val count = width - size text
          val copies = (_prim "byte_array_new" : int * char -> chararray) (count, c)
      in (_prim "sequence_extract" : chararray * int * int -> string) (copies, 0, count) end

  fun padLeft c width text = padding (c, width, text) ^ text
  fun padRight c width text = text ^ padding (c, width, text)

  fun splitl test getc source =
    let
      fun finish (chars, source) = (implode (revAppend (chars, [])), source)
      fun loop (chars, source) =
        case getc source of
          SOME (c, rest) => if test c then loop (c :: chars, rest) else finish (chars, source)
        | NONE => finish (chars, source)
    in
      loop ([], source)
    end

  fun takel test getc source = #1 (splitl test getc source)

  fun dropl test getc source =
    case getc source of
      SOME (c, rest) => if test c then dropl test getc rest else source
    | NONE => source

  fun skipWS getc source = dropl Ascii.isSpace getc source

  fun scanString scan text =
    let
      fun getc i =
        if i < size text then SOME ((_prim "bytes_sub" : string * int -> char) (text, i), i + 1)
        else NONE
    in
      case scan getc 0 of SOME (value, _ : int) => SOME value | NONE => NONE
    end
end
