(* What PolyML.pointerEq becomes. The second is for a type that may hide a number, whose value the
   first would give away. *)
structure Identity =
struct
  val ofValues = _prim "same" : 'a * 'a -> bool
  fun ofObjects (a, b) = ofValues (a, b) andalso not ((_prim "is_immediate" : 'a -> bool) a)
end
