val () = OS.Process.atExit (fn () => print "an action\n")
val () = print (Bool.toString (isSome (OS.Process.getEnv "PATH")) ^ "\n")
val () = print (Bool.toString (isSome (OS.Process.getEnv "PATH\000")) ^ "\n")
val () = OS.Process.terminate OS.Process.failure
(* expect: true *)
(* expect: false *)
(* status: 1 *)
