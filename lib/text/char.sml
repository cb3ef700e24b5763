signature CHAR =
sig
  eqtype char
  eqtype string
  val minChar : char
  val maxChar : char
  val maxOrd : int
  val ord : char -> int
  val chr : int -> char
  val succ : char -> char
  val pred : char -> char
  val compare : char * char -> order
  val < : char * char -> bool
  val <= : char * char -> bool
  val > : char * char -> bool
  val >= : char * char -> bool
  val contains : string -> char -> bool
  val notContains : string -> char -> bool
  val isAscii : char -> bool
  val toLower : char -> char
  val toUpper : char -> char
  val isAlpha : char -> bool
  val isAlphaNum : char -> bool
  val isCntrl : char -> bool
  val isDigit : char -> bool
  val isGraph : char -> bool
  val isHexDigit : char -> bool
  val isLower : char -> bool
  val isPrint : char -> bool
  val isSpace : char -> bool
  val isPunct : char -> bool
  val isUpper : char -> bool
  val toString : char -> Default.string
  val scan : (Default.char, 'a) StringCvt.reader -> (char, 'a) StringCvt.reader
  val fromString : Default.string -> char option
  val toCString : char -> Default.string
  val fromCString : Default.string -> char option
end

structure Char : CHAR =
struct
  open Ascii
  type char = char
  type string = string

  val minChar = #"\000" and maxChar = #"\255" and maxOrd = 255
  val ord = ord and chr = chr

  fun succ c = chr (ord c + 1)
  fun pred c = chr (ord c - 1)
  fun compare (a : char, b) = if a < b then LESS else if a = b then EQUAL else GREATER

  fun contains text c =
    (_prim "string_search" : string * string * int * int -> int) (str c, text, 0, size text) >= 0

  fun notContains text c = not (contains text c)

  fun toUpper c : char = if isLower c then cast (ord c - 32) else c
  fun isAscii c = c <= #"\127"
  fun isAlpha c = isLower c orelse isUpper c
  fun isAlphaNum c = isAlpha c orelse isDigit c
  fun isCntrl c = c < #" " orelse c = #"\127"
  fun isGraph c = c > #" " andalso c <= #"~"
  fun isHexDigit c = isDigit c orelse (toLower c >= #"a" andalso toLower c <= #"f")
  fun isPunct c = isGraph c andalso not (isAlphaNum c)

  val toString = CharEscapes.toString
  val toCString = CharEscapes.toCString
  val scan = CharEscapes.scan
  val fromString = CharEscapes.fromString
  val fromCString = CharEscapes.fromCString

  val op < : char * char -> bool = op < and op <= : char * char -> bool = op <=
  val op > : char * char -> bool = op > and op >= : char * char -> bool = op >=
end
