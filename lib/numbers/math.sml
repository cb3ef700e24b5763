signature MATH =
sig
  type real
  val pi : real
  val e : real
  val sqrt : real -> real
  val sin : real -> real
  val cos : real -> real
  val tan : real -> real
  val asin : real -> real
  val acos : real -> real
  val atan : real -> real
  val atan2 : real * real -> real
  val exp : real -> real
  val pow : real * real -> real
  val ln : real -> real
  val log10 : real -> real
  val sinh : real -> real
  val cosh : real -> real
  val tanh : real -> real
end

structure Math : MATH =
struct
  type real = real
  val pi = 3.141592653589793
  val e = 2.718281828459045
  val sqrt = _prim "real_sqrt" : real -> real
  val sin = _prim "real_sin" : real -> real
  val cos = _prim "real_cos" : real -> real
  val tan = _prim "real_tan" : real -> real
  val asin = _prim "real_asin" : real -> real
  val acos = _prim "real_acos" : real -> real
  val atan = _prim "real_atan" : real -> real
  val atan2 = _prim "real_atan2" : real * real -> real
  val exp = _prim "real_exp" : real -> real
  val pow = _prim "real_power" : real * real -> real
  val ln = _prim "real_log" : real -> real
  val log10 = _prim "real_log10" : real -> real
  val sinh = _prim "real_sinh" : real -> real
  val cosh = _prim "real_cosh" : real -> real
  val tanh = _prim "real_tanh" : real -> real
end
