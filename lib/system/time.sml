signature TIME =
sig
  eqtype time

  exception Time

  val zeroTime : time
  val fromReal : real -> time
  val toReal : time -> real
  val toSeconds : time -> IntInf.int
  val toMilliseconds : time -> IntInf.int
  val toMicroseconds : time -> IntInf.int
  val toNanoseconds : time -> IntInf.int
  val fromSeconds : IntInf.int -> time
  val fromMilliseconds : IntInf.int -> time
  val fromMicroseconds : IntInf.int -> time
  val fromNanoseconds : IntInf.int -> time

  val + : time * time -> time
  val - : time * time -> time
  val compare : time * time -> order
  val < : time * time -> bool
  val <= : time * time -> bool
  val > : time * time -> bool
  val >= : time * time -> bool

  val now : unit -> time

  val fmt : int -> time -> string
  val toString : time -> string
  val scan : (char, 'a) StringCvt.reader -> (time, 'a) StringCvt.reader
  val fromString : string -> time option
end

structure Time :> TIME =
struct
  (* Nanoseconds. *)
  type time = IntInf.int

  exception Time

  val second : time = 1000000000
  val fractionDigits = 9

  val zeroTime : time = 0

  fun toSeconds time = IntInf.quot (time, second)
  fun toMilliseconds time = IntInf.quot (time, 1000000)
  fun toMicroseconds time = IntInf.quot (time, 1000)
  fun toNanoseconds (time : time) = time
  fun fromSeconds count = count * second
  fun fromMilliseconds (count : time) = count * 1000000
  fun fromMicroseconds (count : time) = count * 1000
  fun fromNanoseconds (count : time) = count

  (* These two do without Real, which every script that names OS would otherwise load. A real this
     large is a whole number, and anything smaller fits in an int. *)
  val large = 1e18

  fun fromReal seconds =
    if abs seconds < large then
      fromSeconds (IntInf.fromInt (trunc seconds))
      + IntInf.fromInt (round ((seconds - real (trunc seconds)) * 1e9))
    else if abs (seconds / 2.0) < abs seconds then 2 * fromReal (seconds / 2.0)
    else raise Time

  (* Up to here a count of nanoseconds is a real exactly, so that one division rounds it once. *)
  val largestExact : time = 0x20000000000000

  fun toReal time =
    if abs time <= largestExact then real (IntInf.toInt time) / 1e9
    else if abs (toSeconds time) < IntInf.fromInt (trunc large) then
      real (IntInf.toInt (toSeconds time)) + real (IntInf.toInt (IntInf.rem (time, second))) / 1e9
    else 2.0 * toReal (IntInf.quot (time, 2))

  fun now () =
    let val (seconds, nanoseconds) = (_prim "clock_calendar" : unit -> int * int) ()
    in fromSeconds (IntInf.fromInt seconds) + IntInf.fromInt nanoseconds end

  (* Rounds to the nearest, and a tie to even, as Real.fmt does. *)
  fun divideRounding (dividend : time, divisor) =
    let val (quotient, remainder) = IntInf.divMod (dividend, divisor)
    in
      case IntInf.compare (2 * remainder, divisor) of
        LESS => quotient
      | GREATER => quotient + 1
      | EQUAL => quotient + quotient mod 2
    end

  fun fmt places =
    if places < 0 then raise Size
    else fn time =>
      let
        val exact = Int.min (places, fractionDigits)
        val scaled = divideRounding (abs time, IntInf.pow (10, fractionDigits - exact))
        val (whole, fraction) = IntInf.divMod (scaled, IntInf.pow (10, exact))
        val sign = if time < 0 andalso scaled <> 0 then "~" else ""
      in
        if places = 0 then sign ^ IntInf.toString whole
        else
          sign ^ IntInf.toString whole ^ "."
          ^ StringCvt.padRight #"0" places (StringCvt.padLeft #"0" exact (IntInf.toString fraction))
      end

  val toString = fmt 3

  (* [+~-]? ([0-9]+ (. [0-9]+)? | . [0-9]+); digits beyond the nanosecond are dropped. *)
  fun scan read source =
    let
      val digits = StringCvt.splitl Char.isDigit read
      fun number text = getOpt (IntInf.fromString text, 0)

      val start = StringCvt.skipWS read source
      val (isNegative, afterSign) =
        case read start of
          SOME (#"+", rest) => (false, rest)
        | SOME (#"-", rest) => (true, rest)
        | SOME (#"~", rest) => (true, rest)
        | _ => (false, start)
      val (whole, afterWhole) = digits afterSign
      val (fraction, rest) =
        case read afterWhole of
          SOME (#".", afterPoint) =>
            (case digits afterPoint of ("", _) => ("", afterWhole) | found => found)
        | _ => ("", afterWhole)
      val nanoseconds =
        String.substring (StringCvt.padRight #"0" fractionDigits fraction, 0, fractionDigits)
      val magnitude = fromSeconds (number whole) + number nanoseconds
    in
      if whole = "" andalso fraction = "" then NONE
      else SOME (if isNegative then ~magnitude else magnitude, rest)
    end

  fun fromString text = StringCvt.scanString scan text

  val compare = IntInf.compare
  val op + = IntInf.+
  val op - = IntInf.-
  val op < = IntInf.<
  val op <= = IntInf.<=
  val op > = IntInf.>
  val op >= = IntInf.>=
end
