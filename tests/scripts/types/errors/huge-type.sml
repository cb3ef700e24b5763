(* Each function squares the size of the type, which is checked as a graph and shown in part. *)
(* status: 3 *)
fun f0 x = (x, x) fun f1 x = f0 (f0 x) fun f2 x = f1 (f1 x) fun f3 x = f2 (f2 x)
fun f4 x = f3 (f3 x) fun f5 x = f4 (f4 x) fun f6 x = f5 (f5 x) fun f7 x = f6 (f6 x)
val agree = f7 0 = f7 1
(* absent: huge-type.sml:5 *)
val wrong : int = f7 0
(* error: huge-type.sml:7:19: error: this expression has the wrong type *)
(* error: ... * ... *)
