(* The integers of a wider structure that lie in a range. Both types have the same layout. *)
functor BoundedInt (
  structure Wide : INTEGER
  eqtype int
  val precision : Default.int
  val least : Wide.int
  val greatest : Wide.int) : INTEGER =
struct
  type int = int

  val wide : int -> Wide.int = cast
  fun narrow n : int =
    if Wide.< (n, least) orelse Wide.> (n, greatest) then raise Overflow else cast n

  val precision = SOME precision
  val minInt = SOME (narrow least) and maxInt = SOME (narrow greatest)

  fun toLarge n = Wide.toLarge (wide n)
  fun fromLarge n = narrow (Wide.fromLarge n)
  fun toInt n = Wide.toInt (wide n)
  fun fromInt n = narrow (Wide.fromInt n)

  fun a + b = narrow (Wide.+ (wide a, wide b))
  fun a - b = narrow (Wide.- (wide a, wide b))
  fun a * b = narrow (Wide.* (wide a, wide b))
  fun a div b = narrow (Wide.div (wide a, wide b))
  fun a mod b = narrow (Wide.mod (wide a, wide b))
  fun quot (a, b) = narrow (Wide.quot (wide a, wide b))
  fun rem (a, b) = narrow (Wide.rem (wide a, wide b))
  fun ~ n = narrow (Wide.~ (wide n))
  fun abs n = narrow (Wide.abs (wide n))

  fun compare (a, b) = Wide.compare (wide a, wide b)
  fun a < b = Wide.< (wide a, wide b)
  fun a <= b = Wide.<= (wide a, wide b)
  fun a > b = b < a
  fun a >= b = b <= a
  fun min (a, b) = if a < b then a else b
  fun max (a, b) = if a < b then b else a
  fun sign n = Wide.sign (wide n)
  fun sameSign (a, b) = sign a = sign b

  fun fmt radix n = Wide.fmt radix (wide n)
  fun toString n = Wide.toString (wide n)

  fun scan radix getc source =
    case Wide.scan radix getc source of SOME (n, rest) => SOME (narrow n, rest) | NONE => NONE

  fun fromString text = StringCvt.scanString (scan StringCvt.DEC) text
end
