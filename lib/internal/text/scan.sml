(* Pieces of the scanners for numbers. `getc` reads a character from a `source`. *)
structure Scan =
struct
  fun base StringCvt.BIN = 2
    | base StringCvt.OCT = 8
    | base StringCvt.DEC = 10
    | base StringCvt.HEX = 16

  (* What follows `text`, if the next characters spell it once they are converted. *)
  fun after convert text getc source =
    let
      fun match ([], rest) = SOME rest
        | match (wanted :: chars, rest) =
            case getc rest of
              SOME (c, rest) => if convert c = wanted then match (chars, rest) else NONE
            | NONE => NONE
    in
      match (explode text, source)
    end

  (* The value paired with the first of the words that comes next, in either case. *)
  fun keyword [] _ _ = NONE
    | keyword ((text, value) :: others) getc source =
        case after Ascii.toLower text getc source of
          SOME rest => SOME (value, rest)
        | NONE => keyword others getc source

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
  fun prefixed [] base fold getc source = digits base fold getc source
    | prefixed (prefix :: others) base fold getc source =
        case after (fn c => c) prefix getc source of
          SOME rest =>
            digits base fold getc (if isSome (digit base getc rest) then rest else source)
        | NONE => prefixed others base fold getc source

  (* `finish` is given whether there was a minus, and the result of the fold. *)
  fun integer base fold finish getc source =
    let val (negative, source) = sign getc (StringCvt.skipWS getc source)
    in
      case prefixed (if base = 16 then ["0x", "0X"] else []) base fold getc source of
        SOME (result, rest) => SOME (finish (negative, result), rest)
      | NONE => NONE
    end
end
