(* options: --sandbox --fuel 50000 *)
val () = OS.Process.sleep (Time.fromSeconds ~1)
val () = print "awake\n"
val () = OS.Process.sleep (Time.fromReal 1e20)
(* expect: awake *)
(* status: 4 *)
