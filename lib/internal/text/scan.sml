(* Pieces of the scanners for numbers. `getc` reads a character from a `source`. *)
structure Scan =
struct
  fun base StringCvt.BIN = 2
    | base StringCvt.OCT = 8
    | base StringCvt.DEC = 10
    | base StringCvt.HEX = 16

  (* The value paired with the first of the words that comes next, in either case. *)
  fun keyword [] _ _ = NONE
    | keyword ((text, value) :: others) getc source =
        let
          fun match ([], rest) = SOME (value, rest)
            | match (wanted :: chars, rest) =
                case getc rest of
                  SOME (c, rest) =>
                    if Ascii.toLower c = wanted then match (chars, rest) else miss ()
                | NONE => miss ()
          and miss () = keyword others getc source
        in
          match (explode text, source)
        end

  (* Whether an optional sign is a minus. *)
  fun sign getc source =
    case getc source of
      SOME (#"~", rest) => (true, rest)
    | SOME (#"-", rest) => (true, rest)
    | SOME (#"+", rest) => (false, rest)
    | _ => (false, source)

  fun digitValue c =
    if Ascii.isDigit c then ord c - ord #"0"
    else if Ascii.isLower (Ascii.toLower c) then ord (Ascii.toLower c) - ord #"a" + 10
    else 36

  fun digit base getc source =
    case getc source of
      SOME (c, rest) => let val d = digitValue c in if d < base then SOME (d, rest) else NONE end
    | NONE => NONE

  (* Folds `step` over one or more digits. *)
  fun digits base (step, initial) getc source =
    let
      fun more (result, source) =
        case digit base getc source of
          SOME (d, rest) => more (step (d, result), rest)
        | NONE => SOME (result, source)
    in
      case digit base getc source of
        SOME (d, rest) => more (step (d, initial), rest)
      | NONE => NONE
    end

  (* The same after an optional prefix, which counts as one only if a digit follows it. *)
  fun prefixed prefixes base fold getc source =
    case keyword prefixes getc source of
      SOME ((), rest) =>
        digits base fold getc (if isSome (digit base getc rest) then rest else source)
    | NONE => digits base fold getc source

  (* `finish` is given whether there was a minus, and the result of the fold. *)
  fun integer base fold finish getc source =
    let val (negative, source) = sign getc (StringCvt.skipWS getc source)
    in
      case prefixed (if base = 16 then [("0x", ())] else []) base fold getc source of
        SOME (result, rest) => SOME (finish (negative, result), rest)
      | NONE => NONE
    end
end
