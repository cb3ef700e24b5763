val forged : string = cast 1
val unchecked = Values.fill
(* status: 3 *)
(* error: cast *)
(* error: Values *)
