(* A functor's datatype has equality only if it would for every argument. *)
(* status: 3 *)
functor Box (type t) = struct datatype box = Box of t end
structure B = Box (type t = int)
val same = B.Box 1 = B.Box 1
(* error: values of type B.box cannot be compared *)
