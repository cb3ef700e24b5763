(* The other numbers that a string's hole can hold, all in decimal. *)
structure WideHole =
struct
  fun intInf n = if IntInf.sign n < 0 then "-" ^ IntInf.toString (~n) else IntInf.toString n
  fun int64 (n : int64) = intInf (cast n)
  fun word64 w = intInf (Word64.toLargeInt w)
  fun word w = word64 (Word.toLarge w)
  fun real32 x = Hole.real (valOf (Real.fromString (Real32.fmt StringCvt.EXACT x)))

  (* Of any int or word that has at most 32 bits. *)
  fun short n = Hole.int (cast n)
end
