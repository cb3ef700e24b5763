(* A deep recursion does not crowd out the calls that led to it. *)
fun descend n = if n = 0 then raise Div else 1 + descend (n - 1)
fun start n = 1 + descend n
val _ = 1 + start 1000
(* status: 1 *)
(* error: the same call 999 more times *)
(* error: in start at *)
(* error: deep-backtrace.sml:4: *)
(* absent: earlier calls *)
