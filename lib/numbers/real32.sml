(* A Real32.real is laid out as the double of the same value. Rounding the double result of +, -, *,
   / or sqrt gives just what single precision would. *)
structure Real32 : REAL =
struct
  val toLarge : real32 -> real = cast
  val exactly : real -> real32 = cast
  fun narrow x = exactly ((_prim "real_to_float" : real -> real) x)

  fun both (x, y) = (toLarge x, toLarge y)
  fun unary f x = narrow (f (toLarge x))
  fun binary f pair = narrow (f (both pair))

  val radix = 2 and precision = 24
  val maxFinite : real32 = 3.4028235E38
  val minNormalPos : real32 = 1.17549435E~38
  val minPos : real32 = 1E~45
  val posInf = exactly Real.posInf and negInf = exactly Real.negInf

  (* The exponent of the last place that a float of this size has. *)
  fun lastPlace x =
    if abs x < toLarge minNormalPos then ~149 else #exp (Real.toManExp x) - precision

  fun scale (x, exp) = Real.fromManExp {man = x, exp = exp}

  fun fromLarge mode x =
    if not (Real.isFinite x) then exactly x
    else
      let
        val place = lastPlace x
        val rounded = abs (scale (real (Real.toInt mode (scale (x, ~place))), place))
        val stopsShort =
          case mode of
            IEEEReal.TO_NEAREST => false
          | IEEEReal.TO_ZERO => true
          | IEEEReal.TO_POSINF => x < 0.0
          | IEEEReal.TO_NEGINF => x > 0.0
        val size =
          if rounded <= toLarge maxFinite then rounded
          else if stopsShort then toLarge maxFinite
          else Real.posInf
      in
        exactly (Real.copySign (size, x))
      end

  fun nearest x = fromLarge IEEEReal.TO_NEAREST x

  fun nextAfter pair =
    let val (x, towards) = both pair
    in
      fromLarge (if x < towards then IEEEReal.TO_POSINF else IEEEReal.TO_NEGINF)
        (Real.nextAfter (x, towards))
    end

  (* Keeps the top bits, and one below them that says whether any other was set, so that the number
     is rounded only once. *)
  fun fromLargeInt n =
    let
      val dropped = Int.max (0, Big.bitLength n - 40)
      val top = Big.shiftRight (n, dropped)
      val sticky = Big.compare (n, Big.shiftLeft (top, dropped))
    in
      narrow (scale (real (2 * IntInf.toInt top + sticky), dropped - 1))
    end

  fun fromInt n = if abs (real n) < 1E15 then narrow (real n) else fromLargeInt (Int.toLarge n)

  fun isFinite x = Real.isFinite (toLarge x)
  fun isNan x = Real.isNan (toLarge x)
  fun isNormal x = isFinite x andalso abs (toLarge x) >= toLarge minNormalPos

  fun class x =
    case Real.class (toLarge x) of
      IEEEReal.NORMAL => if isNormal x then IEEEReal.NORMAL else IEEEReal.SUBNORMAL
    | other => other

  fun toManExp x =
    let val {man, exp} = Real.toManExp (toLarge x) in {man = exactly man, exp = exp} end

  fun fromManExp {man, exp} = narrow (scale (toLarge man, exp))
  fun realMod x = unary Real.realMod x
  fun realFloor x = unary Real.realFloor x
  fun realCeil x = unary Real.realCeil x
  fun realTrunc x = unary Real.realTrunc x
  fun realRound x = unary Real.realRound x
  fun checkFloat x = unary Real.checkFloat x
  fun split x = {whole = realTrunc x, frac = realMod x}

  fun floor x = Real.floor (toLarge x)
  fun ceil x = Real.ceil (toLarge x)
  fun trunc x = Real.trunc (toLarge x)
  fun round x = Real.round (toLarge x)
  fun toInt mode x = Real.toInt mode (toLarge x)
  fun toLargeInt mode x = Real.toLargeInt mode (toLarge x)

  (* The double that is nearest to the fewest digits which read back as x. *)
  fun shortest x =
    let
      fun attempt places =
        let val rounded = valOf (Real.fromString (Real.fmt (StringCvt.SCI (SOME places)) x))
        in if Real.== (toLarge (nearest rounded), x) then rounded else attempt (places + 1) end
    in
      if Real.isFinite x then attempt 0 else x
    end

  fun fmt style =
    let val write = Real.fmt style
    in fn x => write (if style = StringCvt.EXACT then shortest (toLarge x) else toLarge x) end

  fun toString x = Real.toString (toLarge x)
  fun toDecimal x =
    let val {sign, digits, exp, ...} = Real.toDecimal (shortest (toLarge x))
    in {class = class x, sign = sign, digits = digits, exp = exp} end

  fun fromDecimal decimal = Option.map nearest (Real.fromDecimal decimal)
  fun fromString text = Option.map nearest (Real.fromString text)
  fun scan getc source = Option.map (fn (x, rest) => (nearest x, rest)) (Real.scan getc source)

  fun sign x = Real.sign (toLarge x)
  fun signBit x = Real.signBit (toLarge x)
  fun sameSign pair = Real.sameSign (both pair)
  fun copySign pair = binary Real.copySign pair
  fun min pair = binary Real.min pair
  fun max pair = binary Real.max pair
  fun rem pair = binary Real.rem pair
  fun compare pair = Real.compare (both pair)
  fun compareReal pair = Real.compareReal (both pair)
  fun unordered pair = Real.unordered (both pair)
  fun == pair = Real.== (both pair)
  fun != pair = Real.!= (both pair)
  fun ?= pair = Real.?= (both pair)
  fun op < pair = Real.< (both pair)
  fun op <= pair = Real.<= (both pair)
  fun op > pair = Real.> (both pair)
  fun op >= pair = Real.>= (both pair)
  fun op + pair = binary Real.+ pair
  fun op - pair = binary Real.- pair
  fun op * pair = binary Real.* pair
  fun op / pair = binary Real./ pair
  fun *+ (x, y, z) = x * y + z
  fun *- (x, y, z) = x * y - z
  fun ~ x = unary Real.~ x
  fun abs x = unary Real.abs x

  type real = real32

  structure Math =
  struct
    type real = real32
    val pi : real = 3.141592653589793 and e : real = 2.718281828459045
    fun sqrt x = unary Math.sqrt x
    fun sin x = unary Math.sin x
    fun cos x = unary Math.cos x
    fun tan x = unary Math.tan x
    fun asin x = unary Math.asin x
    fun acos x = unary Math.acos x
    fun atan x = unary Math.atan x
    fun exp x = unary Math.exp x
    fun ln x = unary Math.ln x
    fun log10 x = unary Math.log10 x
    fun sinh x = unary Math.sinh x
    fun cosh x = unary Math.cosh x
    fun tanh x = unary Math.tanh x
    fun atan2 pair = binary Math.atan2 pair
    fun pow pair = binary Math.pow pair
  end
end
