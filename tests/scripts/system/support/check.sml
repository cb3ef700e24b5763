(* Each script prints one line for each check that fails, and at last how many there were. *)

val checks = ref 0

fun check name truth =
  (checks := !checks + 1; if truth then () else print ("FAILED " ^ name ^ "\n"))

fun same name (actual, wanted) =
  check (name ^ ": got \"" ^ String.toString actual ^ "\"") (actual = wanted)

(* The error that an action raises, in a few words. *)
fun failure action =
  let
    fun describe (IO.Io {function, cause, ...}) = function ^ " " ^ describe cause
      | describe (OS.SysErr (_, SOME error)) = OS.errorName error
      | describe other = exnName other
  in
    (ignore (action ()); "nothing") handle problem => describe problem
  end

fun raises name wanted action = same name (failure action, wanted)

fun writeFile (path, text) =
  let val stream = TextIO.openOut path in TextIO.output (stream, text); TextIO.closeOut stream end

fun readFile path =
  let val stream = TextIO.openIn path in TextIO.inputAll stream before TextIO.closeIn stream end

fun finish () = print (Int.toString (!checks) ^ " checks\n")
