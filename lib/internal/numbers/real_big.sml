(* The members of Real that convert to and from IntInf. *)
structure RealBig =
struct
  val precision = Real.precision and toManExp = Real.toManExp and fromManExp = Real.fromManExp

  (* The exponent of what is not finite is 0, so `toInt` raises the right exception for it. *)
  fun toLargeInt mode x : intinf =
    let val {man, exp} = toManExp x
    in
      if exp <= precision then cast (Real.toInt mode x)
      else Big.shiftLeft (cast (trunc (fromManExp {man = man, exp = precision})), exp - precision)
    end

  val greatest = toLargeInt IEEEReal.TO_ZERO Real.maxFinite
  val least = Big.subtract (0, greatest)

  (* Keeps the top bits, and one below them that says whether any other was set, so that the only
     rounding is that of the int. *)
  fun fromLargeInt n =
    if Big.isSmall n then real (cast n)
    else if Big.compare (n, greatest) > 0 then Real.posInf
    else if Big.compare (n, least) < 0 then Real.negInf
    else
      let
        val dropped = Big.bitLength n - 60
        val top = Big.shiftRight (n, dropped)
        val sticky = Big.compare (n, Big.shiftLeft (top, dropped))
      in
        fromManExp {man = real (2 * cast top + sticky), exp = dropped - 1}
      end
end
