fun say text = print (text ^ "\n")
fun codes text = String.concatWith " " (map (Int.toString o ord) (explode text))

val () = say (String.concatWith " " (map Int.toString [007, ~12, 0x1F, ~0xff, 4611686018427387903]))
(* expect: 7 ~12 31 ~255 4611686018427387903 *)
val () = say (String.concatWith " " (map Word.toString [0w255, 0wxaB]))
(* expect: FF AB *)
val () = say (String.concatWith " " (map Real.toString [1.5, ~0.25, 1e3, 25E~2, 1.5e1]))
(* expect: 1.5 ~0.25 1000.0 0.25 15.0 *)
val () = say (codes "\a\b\t\n\v\f\r\"\\")
(* expect: 7 8 9 10 11 12 13 34 92 *)
val () = say (codes "\^@\^A\^\\^_\000\255\u00e9é")
(* expect: 0 1 28 31 0 255 233 195 169 *)
val () = say (codes (implode [#"a", #"\n", #"\"", #"\ \z"]))
(* expect: 97 10 34 122 *)
val () = say "one \
             \line, not two"
(* expect: one line, not two *)
val () = say (Int.toString (size "(*"))
(* expect: 2 *)

(* A prefix or an exponent with no digits after it is the start of a name. *)
val (w, x, e, wx) = (1, 2, 3, 4)
fun add a b = a + b
val () = say (Int.toString (add 0w + add 0x + add 10e + add 0wx))
(* expect: 20 *)
