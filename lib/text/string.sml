signature STRING =
sig
  eqtype string
  eqtype char
  val maxSize : int
  val size : string -> int
  val sub : string * int -> char
  val extract : string * int * int option -> string
  val substring : string * int * int -> string
  val ^ : string * string -> string
  val concat : string list -> string
  val concatWith : string -> string list -> string
  val str : char -> string
  val implode : char list -> string
  val explode : string -> char list
  val map : (char -> char) -> string -> string
  val translate : (char -> string) -> string -> string
  val tokens : (char -> bool) -> string -> string list
  val fields : (char -> bool) -> string -> string list
  val isPrefix : string -> string -> bool
  val isSubstring : string -> string -> bool
  val isSuffix : string -> string -> bool
  val compare : string * string -> order
  val collate : (char * char -> order) -> string * string -> order
  val < : string * string -> bool
  val <= : string * string -> bool
  val > : string * string -> bool
  val >= : string * string -> bool
  val toString : string -> Default.string
  val scan : (Default.char, 'a) StringCvt.reader -> (string, 'a) StringCvt.reader
  val fromString : Default.string -> string option
  val toCString : string -> Default.string
  val fromCString : Default.string -> string option
end

structure String : STRING =
struct
  type string = string
  type char = char

  val maxSize = maxLength
  val size = size and substring = substring and op ^ = op ^ and concat = concat
  val str = str and implode = implode and explode = explode
  val sub = _prim "bytes_sub" : string * int -> char
  val compare = _prim "string_compare" : string * string -> order

  fun extract (text, start, SOME count) = substring (text, start, count)
    | extract (text, start, NONE) =
        if start < 0 then raise Subscript else substring (text, start, size text - start)

  fun concatWith separator texts =
    (_prim "string_join" : string * string list -> string) (separator, texts)

  fun map f text = Chars.tabulate (size text, fn i => f (sub (text, i)))
  fun translate f text = Part.translate f (text, 0, size text)
  fun tokens isDelimiter text = Part.split (false, isDelimiter, substring) (text, 0, size text)
  fun fields isDelimiter text = Part.split (true, isDelimiter, substring) (text, 0, size text)
  fun isPrefix wanted text = Part.isPrefix (wanted, text, 0, size text)
  fun isSuffix wanted text = Part.isSuffix (wanted, text, 0, size text)
  fun isSubstring wanted text = Part.search (wanted, text, 0, size text) >= 0

  fun collate compare (a, b) =
    let
      fun from i =
        if i = size a then if i = size b then EQUAL else LESS
        else if i = size b then GREATER
        else case compare (sub (a, i), sub (b, i)) of EQUAL => from (i + 1) | order => order
    in
      from 0
    end

  fun toString text = translate Escape.toML text
  fun toCString text = translate Escape.toC text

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

  val op < : string * string -> bool = op < and op <= : string * string -> bool = op <=
  val op > : string * string -> bool = op > and op >= : string * string -> bool = op >=
end
