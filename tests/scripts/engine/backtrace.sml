(* Inlined calls, a handler that does not match and a tail call to the library all keep their lines. *)
fun third list = List.nth (list, 2)
fun twice list =
  2 * third list
fun guarded list =
  (1 + twice list) handle Div => 0
val _ = 1 + guarded [1, 2]
(* status: 1 *)
(* error: Subscript *)
(* error: backtrace.sml:2: *)
(* error: backtrace.sml:4: *)
(* error: backtrace.sml:6: *)
(* error: backtrace.sml:7: *)
