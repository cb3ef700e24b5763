(* A recursion through several functions is listed once. *)
fun even 0 = raise Div
  | even n = 1 + odd (n - 1)
and odd n = 1 + even (n - 1)
val _ = 1 + even 10
(* status: 1 *)
(* error: the same calls 4 more times *)
(* error: mutual-backtrace.sml:5: *)
