(* Plain Standard ML, where these are ordinary names. *)
structure Keywords = struct val (to, fail) = (1, 2) end
