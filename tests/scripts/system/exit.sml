fun note text () = print (text ^ "\n")
val () = OS.Process.atExit (note "registered first")
val () = OS.Process.atExit (fn () => (OS.Process.atExit (note "too late"); raise Div))
val () = OS.Process.atExit (note "registered last")

(* A command sees what was written before it, and its status can be passed on. *)
val () = TextIO.output (TextIO.openOut "a", "from a file\n")
val () = TextIO.output (TextIO.stdOut, "before\n")
val status = OS.Process.system "cat a; exit 7"
val () = OS.Process.exit status handle _ => print "handled\n"
(* expect: before *)
(* expect: from a file *)
(* expect: registered last *)
(* expect: registered first *)
(* status: 7 *)
