(* The members of String that read and write escapes. *)
structure StringEscapes =
struct
  fun toString text = String.translate Escape.toML text
  fun toCString text = String.translate Escape.toC text

  (* Reads as many characters as it can, and fails if there is input but not one of them. *)
  fun scanWith scanChar getc source =
    let
      fun loop (chars, source) =
        case (scanChar getc source, chars) of
          (SOME (c, rest), _) => loop (c :: chars, rest)
        | (NONE, []) => if isSome (getc source) then NONE else SOME ("", source)
        | (NONE, _) => SOME (implode (rev chars), source)
    in
      loop ([], source)
    end

  fun scan getc source =
    case (scanWith Escape.scanML getc source, Escape.gap getc source) of
      (NONE, SOME rest) => SOME ("", Escape.skipGaps getc rest)
    | (result, _) => result

  fun fromString text = StringCvt.scanString scan text
  fun fromCString text = StringCvt.scanString (scanWith Escape.scanC) text
end
