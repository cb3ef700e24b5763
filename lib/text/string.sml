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

  val map = CharVector.map
  val collate = CharVector.collate

  val translate = StringParts.translate
  val tokens = StringParts.tokens
  val fields = StringParts.fields
  val isPrefix = StringParts.isPrefix
  val isSuffix = StringParts.isSuffix
  val isSubstring = StringParts.isSubstring

  val toString = StringEscapes.toString
  val toCString = StringEscapes.toCString
  val scan = StringEscapes.scan
  val fromString = StringEscapes.fromString
  val fromCString = StringEscapes.fromCString

  val op < : string * string -> bool = op < and op <= : string * string -> bool = op <=
  val op > : string * string -> bool = op > and op >= : string * string -> bool = op >=
end
