(* What nothing determines by the end of the program becomes a new abstract type. *)
(* options: check --types *)
val cell = ref []
(* error: nothing determines the type of `cell`, so it is _a list ref *)
(* expect: val cell : _a list ref *)
val other = rev [];
(* expect: val other : _b list *)
val settled = ref NONE;
val () = settled := SOME 1
(* expect: val settled : int option ref *)
(* absent: `settled` *)
