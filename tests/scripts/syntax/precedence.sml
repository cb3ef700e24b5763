fun say truth = print (Bool.toString truth ^ "\n")

val () = say (true orelse false andalso false) (* expect: true *)
val () = say (false andalso if true then true else true orelse true) (* expect: false *)
val () = say (1 + 2 * 3 = 7 : bool andalso ~1 - ~1 = 0) (* expect: true *)
val () = say (1 div 0 = 0 orelse false handle Div => true) (* expect: true *)

(* A handler after `else` or `raise` belongs to that part alone. *)
val () = say ((if true then raise Div else false handle Div => false) handle Div => true)
(* expect: true *)
val () = say ((raise Div handle Div => Size) handle Div => true | Size => false)
(* expect: true *)

(* The inner match takes every later rule. *)
val () = say (case 1 of 0 => false | n => case n of 2 => false | _ => true) (* expect: true *)

fun second (_ :: rest as x :: _) = (x, length rest) | second _ = (0, 0)
val () = say (second [1, 2, 3] = (2, 2)) (* expect: true *)
fun fields {a : int as 1, 2 = b, c, d = _} = a + b + c | fields {a, ...} = a
val () = say (fields {2 = 10, d = (), c = 100, a = 1} = 111) (* expect: true *)

val apply : (int * int -> int) * int list list -> int -> int = fn (f, _) => fn n => f (n, n)
val () = say (apply (op *, []) 3 = 9) (* expect: true *)
