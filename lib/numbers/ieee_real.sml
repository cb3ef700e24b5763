signature IEEE_REAL =
sig
  exception Unordered
  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO
  val setRoundingMode : rounding_mode -> unit
  val getRoundingMode : unit -> rounding_mode
  type decimal_approx = {class : float_class, sign : bool, digits : int list, exp : int}
  val toString : decimal_approx -> string
  val scan : (char, 'a) StringCvt.reader -> (decimal_approx, 'a) StringCvt.reader
  val fromString : string -> decimal_approx option
end

structure IEEEReal : IEEE_REAL =
struct
  exception Unordered
  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO
  type decimal_approx = {class : float_class, sign : bool, digits : int list, exp : int}

  val setMode = _prim "real_set_rounding" : int -> unit
  val getMode = _prim "real_get_rounding" : unit -> int

  fun setRoundingMode mode =
    setMode (case mode of TO_NEAREST => 0 | TO_NEGINF => 1 | TO_POSINF => 2 | TO_ZERO => 3)

  fun getRoundingMode () =
    case getMode () of 0 => TO_NEAREST | 1 => TO_NEGINF | 2 => TO_POSINF | _ => TO_ZERO

  (* ---- Text ---- *)

  fun decimal n = (_prim "int_to_text" : int * int -> string) (10, n)

  fun toString ({class, sign, digits, exp} : decimal_approx) =
    (if sign then "~" else "")
    ^ (case class of
         ZERO => "0.0"
       | INF => "inf"
       | NAN => "nan"
       | _ => concat ("0." :: map decimal digits) ^ (if exp = 0 then "" else "E" ^ decimal exp))

  (* Adds digits, last first, to those that there are. *)
  fun moreDigits digits getc source = Scan.digits 10 (op ::, digits) getc source

  fun fraction whole getc source =
    case getc source of SOME (#".", rest) => moreDigits whole getc rest | _ => NONE

  (* Stands for every exponent from here up. It leaves room in an int to add a count of digits. *)
  val hugeExponent = 1000000000000000000

  fun exponent getc source =
    case Scan.keyword [("e", ())] getc source of
      NONE => (0, source)
    | SOME ((), rest) =>
        let
          val (negative, rest) = Scan.sign getc rest
          fun step (digit, n) = if n < hugeExponent div 10 then 10 * n + digit else hugeExponent
        in
          case Scan.digits 10 (step, 0) getc rest of
            SOME (n, rest) => (if negative then ~n else n, rest)
          | NONE => (0, source)
        end

  fun dropZeros (0 :: digits, count) = dropZeros (digits, count + 1)
    | dropZeros result = result

  fun special (class, sign) = {class = class, sign = sign, digits = [], exp = 0}

  (* The digits come last first, and the point follows the first `point` of them. *)
  fun normalise (sign, reversed, point, power) =
    case dropZeros (rev (#1 (dropZeros (reversed, 0))), 0) of
      ([], _) => special (ZERO, sign)
    | (digits, zeros) =>
        if abs power = hugeExponent then special (if power > 0 then INF else ZERO, sign)
        else {class = NORMAL, sign = sign, digits = digits, exp = point - zeros + power}

  fun number sign getc source =
    let
      val (whole, source) = getOpt (moreDigits [] getc source, ([], source))
      val (digits, source) = getOpt (fraction whole getc source, (whole, source))
    in
      if null digits then NONE
      else
        let val (power, rest) = exponent getc source
        in SOME (normalise (sign, digits, length whole, power), rest) end
    end

  fun scan getc source =
    let val (sign, source) = Scan.sign getc (StringCvt.skipWS getc source)
    in
      case Scan.keyword [("infinity", INF), ("inf", INF), ("nan", NAN)] getc source of
        SOME (class, rest) => SOME (special (class, sign), rest)
      | NONE => number sign getc source
    end

  fun fromString text = StringCvt.scanString scan text
end
