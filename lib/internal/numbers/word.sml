(* A whole WORD from the operations that depend on the layout. *)
functor CompleteWord (Core : sig
  eqtype word
  val wordSize : int
  val toLarge : word -> word64
  val toLargeX : word -> word64
  val fromLarge : word64 -> word
  val toInt : word -> int
  val toIntX : word -> int
  val fromInt : int -> word
  val andb : word * word -> word
  val orb : word * word -> word
  val xorb : word * word -> word
  val << : word * Default.word -> word
  val >> : word * Default.word -> word
  val ~>> : word * Default.word -> word
  val + : word * word -> word
  val - : word * word -> word
  val * : word * word -> word
  val div : word * word -> word
  val mod : word * word -> word
  val < : word * word -> bool
end) : WORD =
struct
  open Core

  val toLargeWord = toLarge and toLargeWordX = toLargeX and fromLargeWord = fromLarge
  fun toLargeInt w = (_prim "big_of_word64" : word64 -> intinf) (toLarge w)
  fun toLargeIntX w = (_prim "big_of_signed_word64" : word64 -> intinf) (toLargeX w)
  fun fromLargeInt n = fromLarge ((_prim "big_to_word64" : intinf -> word64) n)

  fun notb w = xorb (w, fromInt ~1)
  fun ~ w = fromInt 0 - w

  fun a > b = b < a
  fun a <= b = not (b < a)
  fun a >= b = not (a < b)
  fun compare (a, b) = if a < b then LESS else if a = b then EQUAL else GREATER
  fun min (a, b) = if a < b then a else b
  fun max (a, b) = if a < b then b else a

  fun fmt radix w = (_prim "word64_to_text" : int * word64 -> string) (Scan.base radix, toLarge w)
  fun toString w = fmt StringCvt.HEX w

  fun scan radix getc source =
    let
      val base = Scan.base radix
      val prefixes = if base = 16 then ["0wx", "0wX", "0x", "0X"] else ["0w"]
      fun step (digit, w) =
        if w > notb (fromInt digit) div fromInt base then raise Overflow
        else w * fromInt base + fromInt digit
    in
      Scan.prefixed prefixes base (step, fromInt 0) getc (StringCvt.skipWS getc source)
    end

  fun fromString text = StringCvt.scanString (scan StringCvt.HEX) text
end

(* Words that are laid out as the default word. `wrap` clears the bits beyond their size, and
   `extend` fills those bits with the top one. *)
functor ShortWord (
  eqtype word
  val wordSize : int
  val wrap : Default.word -> Default.word
  val extend : Default.word -> Default.word) = CompleteWord (struct
  type word = word
  type binary = Default.word * Default.word -> Default.word

  val wordSize = wordSize
  val wide : word -> Default.word = cast
  fun narrow w : word = cast (wrap w)

  fun toInt w : int = if (cast w : int) < 0 then raise Overflow else cast w
  fun toIntX w : int = cast (extend (wide w))
  fun fromInt (n : int) = narrow (cast n)
  val toLarge = _prim "word64_of_word" : word -> word64
  fun toLargeX w = (_prim "word64_of_int" : int -> word64) (toIntX w)
  fun fromLarge w = narrow ((_prim "word64_to_word" : word64 -> Default.word) w)

  val andb = _prim "word_and" : word * word -> word
  val orb = _prim "word_or" : word * word -> word
  val xorb = _prim "word_xor" : word * word -> word
  val >> = _prim "word_shr" : word * Default.word -> word
  fun << (w, count) = narrow ((_prim "word_shl" : binary) (wide w, count))
  fun ~>> (w, count) = narrow ((_prim "word_sar" : binary) (extend (wide w), count))

  val op + = fn (a, b) => narrow (wide a + wide b)
  val op - = fn (a, b) => narrow (wide a - wide b)
  val op * = fn (a, b) => narrow (wide a * wide b)
  val op div = fn (a, b) => cast (wide a div wide b) : word
  val op mod = fn (a, b) => cast (wide a mod wide b) : word
  val op < = fn (a, b) => wide a < wide b
end)

functor NarrowWord (eqtype word val wordSize : int val mask : Default.word) = ShortWord (
  type word = word
  type binary = Default.word * Default.word -> Default.word
  val wordSize = wordSize
  val topBit = mask div 0w2 + 0w1
  fun wrap w = (_prim "word_and" : binary) (w, mask)
  fun extend w = (_prim "word_xor" : binary) (w, topBit) - topBit)
