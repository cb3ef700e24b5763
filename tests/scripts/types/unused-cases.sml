datatype colour = Red | Green | Blue
fun a _ = 1 | a Red = 2
(* error: unused-cases.sml:2:17: warning: this clause is never used *)
val b = fn (true, _) => 1 | (false, _) => 2 | (_, 0) => 3
(* error: unused-cases.sml:4:47: warning: this case is never used *)
val c = 1 handle Div => 2 | Div => 3
(* error: unused-cases.sml:6:29: warning: this case is never used *)
val d = fn Red => 1 | Gren => 2 | Blue => 3
(* error: `Gren` is not a constructor here, so it is a variable and matches anything *)
val e = fn [x] => x | x :: nil => x | _ => 0
(* error: unused-cases.sml:10:23: warning: this case is never used *)
