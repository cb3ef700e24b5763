(* The scripts beside this folder print the same at every time slice and with every seed, which is
   their argument. tests/api/threads.c runs them so. *)

val seed = ref (case CommandLine.arguments () of [text] => valOf (Int.fromString text) | _ => 1)

fun random limit = (seed := (!seed * 48271 + 11) mod 2147483647; !seed div 7 mod limit)

(* Uses a random amount of fuel, and sometimes yields. *)
fun jitter () =
  let fun spin 0 = () | spin n = spin (n - 1)
  in spin (random 12); if random 5 = 0 then Thread.yield () else () end

fun repeat (0, _) = ()
  | repeat (count, action) = (action (); repeat (count - 1, action))

fun together (count, body) =
  app Thread.join (List.tabulate (count, fn index => Thread.spawn (fn () => body index)))

fun say text = print (text ^ "\n")
