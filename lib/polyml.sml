(* No signature is put on it, since that would fix the types of its operators once for all. *)
structure PolyML = struct open PolyOperators end
