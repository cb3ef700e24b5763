structure Cont = SMLofNJ.Cont

val () = print (Int.toString (1 + Cont.callcc (fn k => 10 + Cont.throw k 2)) ^ "\n")
(* expect: 3 *)

(* An isolated continuation has no handlers, and the program ends when its function returns. *)
val alone : string Cont.cont = Cont.isolate print
val () = Cont.throw alone "isolated\n" handle _ => print "handled\n"
val () = print "not reached\n"
(* expect: isolated *)
