(* The primitives beneath IntInf, which Real also uses without loading it. *)
structure Big =
struct
  val isSmall = _prim "is_immediate" : intinf -> bool
  val add = _prim "big_add" : intinf * intinf -> intinf
  val subtract = _prim "big_subtract" : intinf * intinf -> intinf

  (* Each takes time in proportion to a product of two lengths. *)
  val multiply = _prim "big_multiply" : intinf * intinf -> intinf
  val quotRem = _prim "big_quot_rem" : intinf * intinf -> intinf * intinf

  (* ~1, 0 or 1 *)
  val compare = _prim "big_compare" : intinf * intinf -> int

  (* These work on the magnitude and keep the sign. A count is never negative. *)
  val bitLength = _prim "big_bit_length" : intinf -> int
  val shiftLeft = _prim "big_shift_left" : intinf * int -> intinf
  val shiftRight = _prim "big_shift_right" : intinf * int -> intinf
end
