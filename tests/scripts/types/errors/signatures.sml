(* status: 3 *)
signature A = sig type t = int type u sharing type t = u end
(* error: `sharing` cannot apply to the type `t`, which is already defined as int *)
signature B = sig type t type 'a u sharing type t = u end
(* error: the types `t` and `u` cannot be shared: they take 0 and 1 arguments *)
signature C = sig type t sharing type t = int end
(* error: this signature has specified no type `int` so far *)
signature D = sig type d type e = d end where type d = string where type e = int
(* error: `where type` cannot apply to the type `e`, which is already defined as string *)
signature E = sig eqtype t end where type t = real
(* error: the signature makes `t` an equality type, but real is not one *)
signature F = sig datatype t = T end where type t = int * int
(* error: the signature makes `t` a datatype, so it cannot be int * int *)
signature G = sig type 'a t end where type t = int
(* error: the type `t` takes 1 argument in the signature, but 0 here *)
