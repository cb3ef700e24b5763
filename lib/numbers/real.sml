signature REAL =
sig
  type real
  structure Math : MATH where type real = real
  val radix : int
  val precision : int
  val maxFinite : real
  val minPos : real
  val minNormalPos : real
  val posInf : real
  val negInf : real
  val + : real * real -> real
  val - : real * real -> real
  val * : real * real -> real
  val / : real * real -> real
  val rem : real * real -> real
  val *+ : real * real * real -> real
  val *- : real * real * real -> real
  val ~ : real -> real
  val abs : real -> real
  val min : real * real -> real
  val max : real * real -> real
  val sign : real -> int
  val signBit : real -> bool
  val sameSign : real * real -> bool
  val copySign : real * real -> real
  val compare : real * real -> order
  val compareReal : real * real -> IEEEReal.real_order
  val < : real * real -> bool
  val <= : real * real -> bool
  val > : real * real -> bool
  val >= : real * real -> bool
  val == : real * real -> bool
  val != : real * real -> bool
  val ?= : real * real -> bool
  val unordered : real * real -> bool
  val isFinite : real -> bool
  val isNan : real -> bool
  val isNormal : real -> bool
  val class : real -> IEEEReal.float_class
  val toManExp : real -> {man : real, exp : int}
  val fromManExp : {man : real, exp : int} -> real
  val split : real -> {whole : real, frac : real}
  val realMod : real -> real
  val nextAfter : real * real -> real
  val checkFloat : real -> real
  val realFloor : real -> real
  val realCeil : real -> real
  val realTrunc : real -> real
  val realRound : real -> real
  val floor : real -> int
  val ceil : real -> int
  val trunc : real -> int
  val round : real -> int
  val toInt : IEEEReal.rounding_mode -> real -> int
  val toLargeInt : IEEEReal.rounding_mode -> real -> intinf
  val fromInt : int -> real
  val fromLargeInt : intinf -> real
  val toLarge : real -> Default.real
  val fromLarge : IEEEReal.rounding_mode -> Default.real -> real
  val fmt : StringCvt.realfmt -> real -> string
  val toString : real -> string
  val scan : (char, 'a) StringCvt.reader -> (real, 'a) StringCvt.reader
  val fromString : string -> real option
  val toDecimal : real -> IEEEReal.decimal_approx
  val fromDecimal : IEEEReal.decimal_approx -> real option
end

structure Real : REAL =
struct
  type real = real
  type binary = real * real -> real
  type relation = real * real -> bool
  structure Math = Math

  val radix = 2 and precision = 53
  val maxFinite = 1.7976931348623157E308
  val minNormalPos = 2.2250738585072014E~308
  val minPos = 4.9406564584124654E~324
  val posInf = 1.0 / 0.0 and negInf = ~1.0 / 0.0

  val == = _prim "real_equal" : relation
  fun != operands = not (== operands)
  fun isNan x = != (x, x)
  fun isFinite x = abs x <= maxFinite
  fun isNormal x = isFinite x andalso abs x >= minNormalPos
  fun unordered (x, y) = isNan x orelse isNan y
  fun ?= (x : real, y) = not (x < y orelse x > y)

  fun class x =
    if isNormal x then IEEEReal.NORMAL
    else if == (x, 0.0) then IEEEReal.ZERO
    else if isFinite x then IEEEReal.SUBNORMAL
    else if isNan x then IEEEReal.NAN
    else IEEEReal.INF

  fun checkFloat x = if isFinite x then x else if isNan x then raise Div else raise Overflow

  fun compare (x, y) =
    if x < y then LESS
    else if x > y then GREATER
    else if == (x, y) then EQUAL
    else raise IEEEReal.Unordered

  fun compareReal (x, y) =
    if x < y then IEEEReal.LESS
    else if x > y then IEEEReal.GREATER
    else if == (x, y) then IEEEReal.EQUAL
    else IEEEReal.UNORDERED

  fun min (x, y) = if x < y orelse isNan y then x else y
  fun max (x, y) = if x > y orelse isNan y then x else y

  fun sign x = if x < 0.0 then ~1 else if x > 0.0 then 1 else if isNan x then raise Domain else 0
  val signBit = _prim "real_sign_bit" : real -> bool
  fun sameSign (x, y) = signBit x = signBit y
  val copySign = _prim "real_copysign" : binary

  (* The time grows with the length of the quotient, so only a short one is free of fuel. *)
  fun rem (x, y) =
    if abs x < abs y * 1E20 then (_prim "real_fmod" : binary) (x, y)
    else (_prim "real_long_fmod" : binary) (x, y)

  val nextAfter = _prim "real_next_after" : binary
  fun *+ (x : real, y, z) = x * y + z
  fun *- (x : real, y, z) = x * y - z

  val toManExp = _prim "real_split_exponent" : real -> {man : real, exp : int}
  fun fromManExp {man, exp} = (_prim "real_scale" : real * int -> real) (man, exp)

  val realFloor = _prim "real_floor" : real -> real
  val realCeil = _prim "real_ceil" : real -> real
  val realTrunc = _prim "real_trunc" : real -> real
  val realRound = _prim "real_round_to_even" : real -> real
  val floor = floor and ceil = ceil and trunc = trunc and round = round and fromInt = real

  fun realMod x = copySign (if abs x > maxFinite then 0.0 else x - realTrunc x, x)
  fun split x = {whole = realTrunc x, frac = realMod x}

  fun toWhole IEEEReal.TO_NEAREST x = realRound x
    | toWhole IEEEReal.TO_NEGINF x = realFloor x
    | toWhole IEEEReal.TO_POSINF x = realCeil x
    | toWhole IEEEReal.TO_ZERO x = realTrunc x

  fun toInt mode x = trunc (toWhole mode x)

  val toLargeInt = RealBig.toLargeInt
  val fromLargeInt = RealBig.fromLargeInt
  fun toLarge x = x
  fun fromLarge _ x = x

  (* The styles are numbered as in base/real_text.h. *)
  fun writer (style, precision, least) =
    if precision < least then raise Size
    else fn x => (_prim "real_write" : int * int * real -> string) (style, precision, x)

  fun fmt (StringCvt.SCI places) = writer (0, getOpt (places, 6), 0)
    | fmt (StringCvt.FIX places) = writer (1, getOpt (places, 6), 0)
    | fmt (StringCvt.GEN digits) = writer (2, getOpt (digits, 12), 1)
    | fmt StringCvt.EXACT = writer (3, 0, 0)

  val toString = fmt (StringCvt.GEN NONE)

  val toDecimal = RealDecimal.toDecimal
  val fromDecimal = RealDecimal.fromDecimal
  val scan = RealDecimal.scan
  val fromString = _prim "real_read" : string -> real option

  val op + : binary = op + and op - : binary = op -
  val op * : binary = op * and op / : binary = op /
  val op < : relation = op < and op <= : relation = op <=
  val op > : relation = op > and op >= : relation = op >=
  val ~ : real -> real = ~ and abs : real -> real = abs
end

structure LargeReal = Real
structure Real64 = Real
