(* A function on a record with unnamed fields is polymorphic in them, once their labels are known. *)
fun name r = #name r
val _ = print (name {name = "one\n", age = 1})
(* expect: one *)
val _ = print (Int.toString (name {age = "old", name = 2}) ^ "\n")
(* expect: 2 *)
fun inner {b, ...} = b
val _ = print (inner (inner {a = 1, b = {a = 2.0, b = "nested\n"}}))
(* expect: nested *)
fun both r = #3 r ^ #1 r
val _ = print (both ("\n", 0, "tuple"))
(* expect: tuple *)
val later = fn r => let val y = #y r val {x, y = _} = r in x ^ y end
val _ = print (later {y = "\n", x = "later"})
(* expect: later *)

(* A field of an abbreviation has the type that the arguments give it. *)
type ('a, 'b) entry = {key : 'a, values : 'b list, count : int}
type 'a named = (string, 'a) entry
fun firstOf (entry : 'a named) = (#key entry, hd (#values entry), #count entry)
val _ = print (show (firstOf {key = "k", values = [2.5], count = 1}) ^ "\n")
(* expect: ("k", 2.5, 1) *)
