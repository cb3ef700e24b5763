(* Characters as they are written in the string constants of ML and of C. *)
structure Escape =
struct
  (* The letters for the characters from 7 to 13. *)
  val letters = "abtnvfr"

  fun numeric (base, c) =
    "\\" ^ StringCvt.padLeft #"0" 3 ((_prim "int_to_text" : int * int -> string) (base, ord c))

  fun write (quoted, other) c =
    if c = #"\\" orelse c = #"\"" orelse quoted c then implode [#"\\", c]
    else if Ascii.isPrint c then str c
    else if c >= #"\a" andalso c <= #"\r" then "\\" ^ substring (letters, ord c - 7, 1)
    else other c

  fun control c = if c < #" " then "\\^" ^ str (chr (ord c + 64)) else numeric (10, c)
  fun toML c = write (fn _ => false, control) c
  fun toC c = write (fn c => c = #"?" orelse c = #"'", fn c => numeric (8, c)) c

  (* A character's code, in at least `least` digits and at most `most`. *)
  fun code (base, least, most) getc source =
    let
      fun loop (count, value, source) =
        case if count = most orelse value > 255 then NONE else Scan.digit base getc source of
          SOME (d, rest) => loop (count + 1, value * base + d, rest)
        | NONE => if count < least orelse value > 255 then NONE else SOME (chr value, source)
    in
      loop (0, 0, source)
    end

  (* What both languages allow. `other` is given the source after a backslash, and its first
     character with what follows that. *)
  fun read other getc source =
    let
      fun escape (source, next as (c, rest), i) =
        if c = #"\\" orelse c = #"\"" then SOME next
        else if i = size letters then other (source, next)
        else if substring (letters, i, 1) = str c then SOME (chr (i + 7), rest)
        else escape (source, next, i + 1)
    in
      case getc source of
        SOME (#"\\", rest) => (case getc rest of SOME next => escape (rest, next, 0) | NONE => NONE)
      | SOME (c, rest) => if Ascii.isPrint c then SOME (c, rest) else NONE
      | NONE => NONE
    end

  fun readControl getc source =
    case getc source of
      SOME (c, rest) => if c >= #"@" andalso c <= #"_" then SOME (chr (ord c - 64), rest) else NONE
    | NONE => NONE

  (* Passes a gap: white space between two backslashes. *)
  fun gap getc source =
    case getc source of
      SOME (#"\\", inside) =>
        (case StringCvt.splitl Ascii.isSpace getc inside of
           ("", _) => NONE
         | (_, rest) => case getc rest of SOME (#"\\", rest) => SOME rest | _ => NONE)
    | _ => NONE

  fun skipGaps getc source =
    case gap getc source of SOME rest => skipGaps getc rest | NONE => source

  fun scanML getc source =
    let
      fun other (_, (#"^", rest)) = readControl getc rest
        | other (_, (#"u", rest)) = code (16, 4, 4) getc rest
        | other (source, _) = code (10, 3, 3) getc source
    in
      case read other getc (skipGaps getc source) of
        SOME (c, rest) => SOME (c, skipGaps getc rest)
      | NONE => NONE
    end

  (* Unlike `scanML`, this stops at a bare double quote. *)
  fun scanC getc source =
    let
      fun other (_, (#"^", rest)) = readControl getc rest
        | other (_, (#"x", rest)) = code (16, 1, ~1) getc rest
        | other (source, next as (c, _)) =
            if c = #"?" orelse c = #"'" then SOME next else code (8, 1, 3) getc source
    in
      case getc source of SOME (#"\"", _) => NONE | _ => read other getc source
    end
end

(* The members of Char that read and write escapes. *)
structure CharEscapes =
struct
  val toString = Escape.toML and toCString = Escape.toC and scan = Escape.scanML
  fun fromString text = StringCvt.scanString scan text
  fun fromCString text = StringCvt.scanString Escape.scanC text
end
