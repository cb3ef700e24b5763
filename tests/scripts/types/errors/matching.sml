(* status: 3 *)
structure A : sig val length : int end = struct val lenght = 1 end
(* error: the structure has no value `length`, which the signature requires; is `lenght` meant *)
structure B : sig val id : 'a -> 'a end = struct fun id (x : int) = x end
(* error: `id` has type int -> int, but the signature specifies 'a -> 'a *)
structure C : sig val all : 'a list ref end = struct val all = ref [] end
(* error: it is not polymorphic, because it is the result of a computation *)
structure D : sig type 'a t end = struct type t = int end
(* error: the type `t` takes 0 arguments in the structure, but 1 in the signature *)
structure E : sig type t = int end = struct type t = real end
(* error: the type `t` is real in the structure, but the signature requires int *)
structure F : sig eqtype t end = struct type t = unit -> unit end
(* error: the signature requires `t` to be an equality type, but unit -> unit is not one *)
structure G : sig datatype t = X end = struct datatype t = X | Y end
(* error: the datatype `t` has the constructor `Y` in the structure, but not in the signature *)
structure H : sig datatype t = X end = struct type t = int val X = 1 end
(* error: `t` is not a datatype in the structure *)
structure I : sig exception Stop end = struct val Stop = Div end
(* error: `Stop` is not an exception in the structure *)
structure J : sig structure In : sig type t end end = struct structure In = struct end end
(* error: the structure has no type `In.t` *)
structure K :> sig type t val zero : t end = struct type t = int val zero = 0 end
val k = K.zero + 1
(* error: the left operand has type K.t, but `+` needs a number *)
