(* A member that is loaded at its first use is still the library's, however it is reached and
   whatever the program has bound meanwhile. *)
structure StringEscapes = struct fun toString _ = "mine" end
structure CharVector = struct end
structure Narrow :> sig val toString : string -> string end = String
functor Use (S : STRING) = struct val twice = S.map (fn c => c) o S.map (fn c => c) end
structure Used = Use (String)
open Bool
val () =
  print (Narrow.toString "\t" ^ Used.twice " a " ^ toString (valOf (fromString "true")) ^ "\n")
(* expect: \t a true *)
