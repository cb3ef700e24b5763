(* input: 20 first *)
(* input: second *)
(* arguments: -x "two words" *)
val () = print "a"
val () = TextIO.output (TextIO.stdOut, "b")
val () = print "c"
val () = TextIO.output1 (TextIO.stdOut, #"\n")
val () = TextIO.output (TextIO.stdErr, "a complaint\n")
(* expect: abc *)
(* error: a complaint *)

val number = valOf (TextIO.scanStream (Int.scan StringCvt.DEC) TextIO.stdIn)
val () = print (Int.toString (number + 1) ^ valOf (TextIO.inputLine TextIO.stdIn))
val () = print (TextIO.inputAll TextIO.stdIn)
(* expect: 21 first *)
(* expect: second *)

val () = print (String.concatWith "|" (CommandLine.arguments ()) ^ "\n")
(* expect: -x|two words *)

(* print follows stdOut wherever it goes. *)
val console = TextIO.getOutstream TextIO.stdOut
val () = TextIO.setOutstream (TextIO.stdOut, TextIO.getOutstream (TextIO.openOut "log"))
val () = print "logged\n"
val () = TextIO.setOutstream (TextIO.stdOut, console)
val () = print ("was " ^ TextIO.inputAll (TextIO.openIn "log"))
(* expect: was logged *)

(* A stream made in ML is flushed when the run ends. *)
val stream = TextIO.StreamIO.mkOutstream (#1 (TextIO.StreamIO.getWriter console), IO.BLOCK_BUF)
val () = TextIO.StreamIO.output (stream, "never flushed by hand\n")
(* expect: never flushed by hand *)
