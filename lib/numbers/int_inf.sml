signature INT_INF =
sig
  include INTEGER
  val divMod : int * int -> int * int
  val quotRem : int * int -> int * int
  val pow : int * Default.int -> int
  val log2 : int -> Default.int
  val orb : int * int -> int
  val xorb : int * int -> int
  val andb : int * int -> int
  val notb : int -> int
  val << : int * word -> int
  val ~>> : int * word -> int
end

(* Until the end of the structure, the operators are still those of int. *)
structure IntInf : INT_INF =
struct
  open Big

  val precision = NONE and minInt = NONE and maxInt = NONE
  fun toLarge n = n
  fun fromLarge n = n
  val fromInt : int -> intinf = cast
  fun toInt n : int = if isSmall n then cast n else raise Overflow

  fun sign n = compare (n, 0)
  fun sameSign (a, b) = sign a = sign b
  fun negate n = subtract (0, n)
  fun magnitude n = if sign n < 0 then negate n else n

  (* A primitive is given no more than this many bits on the short side of its work. *)
  val directBits = 2048

  (* The parts above and below a bit position, both with the sign of the whole. *)
  fun split (n, position) =
    let val high = shiftRight (n, position) in (high, subtract (n, shiftLeft (high, position))) end

  fun join (high, low, position) = add (shiftLeft (high, position), low)

  (* Karatsuba's method: three products of halves in place of four. *)
  fun times (a, b) =
    if isSmall a orelse isSmall b then multiply (a, b)
    else if bitLength a < bitLength b then times (b, a)
    else if bitLength b <= directBits then multiply (a, b)
    else
      let
        val half = bitLength a div 2
        val (highA, lowA) = split (a, half) and (highB, lowB) = split (b, half)
        val high = times (highA, highB) and low = times (lowA, lowB)
        val middle = subtract (times (add (highA, lowA), add (highB, lowB)), add (high, low))
      in
        join (join (high, middle, half), low, half)
      end

  (* Neither is negative. A quotient much shorter than the divisor depends, but for a small excess,
     only on the top of both numbers. Any other is found in two halves. *)
  fun divide (a, b) =
    let
      val quotientBits = bitLength a - bitLength b
      val surplus = bitLength b - quotientBits - 32
      fun correct (q, r) = if sign r < 0 then correct (subtract (q, 1), add (r, b)) else (q, r)
    in
      if quotientBits <= directBits orelse bitLength b <= directBits then quotRem (a, b)
      else if surplus > 1 then
        let val (q, _) = divide (shiftRight (a, surplus), shiftRight (b, surplus))
        in correct (q, subtract (a, times (q, b))) end
      else
        let
          val half = quotientBits div 2
          val (high, low) = split (a, half)
          val (highQ, r) = divide (high, b)
          val (lowQ, r) = divide (join (r, low, half), b)
        in
          (join (highQ, lowQ, half), r)
        end
    end

  fun quotRem (a, b) =
    if isSmall b orelse bitLength b <= directBits then Big.quotRem (a, b)
    else
      let val (q, r) = divide (magnitude a, magnitude b)
      in (if sameSign (a, b) then q else negate q, if sign a < 0 then negate r else r) end

  fun divMod (a, b) =
    let val result as (q, r) = quotRem (a, b)
    in if r = 0 orelse sameSign (r, b) then result else (subtract (q, 1), add (r, b)) end

  fun quot operands = #1 (quotRem operands)
  fun rem operands = #2 (quotRem operands)

  fun pow (n : intinf, exponent) : intinf =
    if exponent = 0 then 1
    else if exponent > 0 then
      let val root = pow (n, exponent div 2)
          val square = times (root, root)
      in if exponent mod 2 = 0 then square else times (square, n) end
    else if n = 0 then raise Div
    else if magnitude n = 1 then pow (n, exponent mod 2)
    else 0

  fun log2 n = if sign n <= 0 then raise Domain else bitLength n - 1

  val andb = _prim "big_and" : intinf * intinf -> intinf
  val orb = _prim "big_or" : intinf * intinf -> intinf
  val xorb = _prim "big_xor" : intinf * intinf -> intinf
  val << = _prim "big_shift_left" : intinf * word -> intinf
  fun notb n = subtract (~1, n)

  fun ~>> (n, count : word) =
    if sign n < 0 then notb (shiftRight (notb n, cast count)) else shiftRight (n, cast count)

  (* In any radix, this many digits fit in an int. *)
  val chunkDigits = 15

  (* Divides by the squares of a chunk's worth of the base, largest first. *)
  fun write (base, n) =
    let
      fun small n = (_prim "int_to_text" : int * intinf -> string) (base, n)
      fun squares (power, smaller) =
        if 2 * (bitLength power - 1) >= bitLength n then power :: smaller
        else squares (times (power, power), power :: smaller)
      fun padded (n, [], pieces) = StringCvt.padLeft #"0" chunkDigits (small n) :: pieces
        | padded (n, power :: powers, pieces) =
            let val (q, r) = quotRem (n, power)
            in padded (q, powers, padded (r, powers, pieces)) end
      fun leading (n, [], pieces) = small n :: pieces
        | leading (n, power :: powers, pieces) =
            case quotRem (n, power) of
              (0, _) => leading (n, powers, pieces)
            | (q, r) => leading (q, powers, padded (r, powers, pieces))
    in
      if isSmall n then small n
      else if sign n < 0 then "~" ^ write (base, negate n)
      else concat (leading (n, squares (pow (fromInt base, chunkDigits), []), []))
    end

  fun fmt radix n = write (Scan.base radix, n)
  fun toString n = write (10, n)

  (* The digits come lowest first. Each round pairs them into digits of the squared base. *)
  fun fromDigits (_, [n]) = n
    | fromDigits (base, digits) =
        let
          fun pair (low :: high :: rest, paired) =
                pair (rest, add (times (high, base), low) :: paired)
            | pair (rest, paired) = revAppend (paired, rest)
        in
          fromDigits (times (base, base), pair (digits, []))
        end

  fun scan radix getc source =
    let
      val base = Scan.base radix
      fun finish (negative, digits) =
        let val n = fromDigits (fromInt base, digits) in if negative then negate n else n end
    in
      Scan.integer base (fn (digit, digits) => fromInt digit :: digits, []) finish getc source
    end

  fun fromString text = StringCvt.scanString (scan StringCvt.DEC) text

  fun min (a, b) = if compare (a, b) < 0 then a else b
  fun max (a, b) = if compare (a, b) < 0 then b else a

  type int = intinf
  val op + = add and op - = subtract and op * = times and ~ = negate and abs = magnitude
  fun a div b = #1 (divMod (a, b))
  fun a mod b = #2 (divMod (a, b))
  val op < = fn operands => compare operands < 0 and op <= = fn operands => compare operands <= 0
  val op > = fn operands => compare operands > 0 and op >= = fn operands => compare operands >= 0
  fun compare operands = case Big.compare operands of ~1 => LESS | 0 => EQUAL | _ => GREATER
end

structure LargeInt : INTEGER = IntInf
