(* withtype, abstype, replication, local, and bindings made at the same time. *)
fun say text = print (text ^ "\n")
datatype tree = Node of string * forest withtype forest = tree list
fun labels (Node (label, children : forest)) = label ^ concat (map labels children)
val _ = say (labels (Node ("a", [Node ("b", []), Node ("c", [])])))
(* expect: abc *)
abstype counter = Count of int with
  val zero = Count 0
  fun next (Count n) = Count (n + 1)
  fun same (a : counter, b) = a = b
end
fun Count x = x
val _ = say (Count (show (same (next zero, next zero), zero)))
(* expect: (true, -) *)
structure Hidden = struct datatype colour = Red | Green end
datatype shade = datatype Hidden.colour
val _ = say (case Hidden.Green : shade of Red => "red" | Green => "green")
(* expect: green *)
val x = "outer"
local val x = "local" in val y = x end
val x = y and z = x
val _ = say (x ^ " " ^ z)
(* expect: local outer *)
exception Old
exception Old and Alias = Old
val _ = say ((raise Alias) handle Old => "new" | Alias => "old")
(* expect: old *)
type 'a ignored = int
fun phantom (x : 'a) (n : 'a list ignored) = n : 'a ignored
val _ = say (Int.toString (phantom "a" 3))
(* expect: 3 *)
