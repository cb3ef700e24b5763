(* Decision trees, tables and searches choose the first rule that matches. *)
fun line results = print (String.concatWith " " results ^ "\n")

fun sparse n =
  case n of ~4611686018427387904 => "least" | ~5 => "a" | ~3 => "b" | ~2 => "c" | 0 => "d" | 1000 => "e"
          | 1001 => "f" | 1003 => "g" | 4294967296 => "h" | 4611686018427387903 => "most" | _ => "-"
val () = line (map sparse [~4611686018427387904, ~6, ~5, ~4, ~2, 0, 1, 1001, 1002, 1003, 4294967296, 4611686018427387903])
(* expect: least - a - c d - f - g h most *)

datatype mixed = A | B of int | C | D of int * int | E | F of {x : int, y : int} | G of mixed
fun mixed (G (G inner)) = "gg" ^ mixed inner
  | mixed (D (pair as (1, _))) = Int.toString (#2 pair) ^ Bool.toString (pair = (1, 5))
  | mixed (F {y = 2, ...}) = "f"
  | mixed (B 0) = "b"
  | mixed C = "c"
  | mixed _ = "-"
val () = line (map mixed [A, B 0, B 1, C, D (1, 5), D (2, 5), E, F {x = 0, y = 2}, G A, G (G C)])
(* expect: - b - c 5true - - f - ggc *)

(* A tree that copied every row would have 2^12 leaves. *)
fun crossed (1, 1, _, _, _, _, _, _, _, _, _, _) = 0
  | crossed (_, _, 1, 1, _, _, _, _, _, _, _, _) = 1
  | crossed (_, _, _, _, 1, 1, _, _, _, _, _, _) = 2
  | crossed (_, _, _, _, _, _, 1, 1, _, _, _, _) = 3
  | crossed (_, _, _, _, _, _, _, _, 1, 1, _, _) = 4
  | crossed (_, _, _, _, _, _, _, _, _, _, 1, 1) = 5
  | crossed (0, _, 0, _, 0, _, 0, _, 0, _, 0, last) = 6 + last
  | crossed _ = 8
fun bits n =
  let fun bit i = Word.toInt (Word.andb (Word.>> (Word.fromInt n, Word.fromInt i), 0w1))
      fun search i = if i = 6 then NONE else if bit (2 * i) + bit (2 * i + 1) = 2 then SOME i else search (i + 1)
      val evens = foldl op+ 0 (List.tabulate (6, fn i => bit (2 * i)))
  in crossed (bit 0, bit 1, bit 2, bit 3, bit 4, bit 5, bit 6, bit 7, bit 8, bit 9, bit 10, bit 11)
     = getOpt (search 0, if evens = 0 then 6 + bit 11 else 8)
  end
fun all n = n < 0 orelse bits n andalso all (n - 7)
val () = line [Bool.toString (all 4095)]
(* expect: true *)

(* Two names may be one exception, and one name two. *)
exception First of int
exception Second = First
fun caught (First 1) = "one" | caught (Second n) = Int.toString n | caught _ = "other"
fun fresh () = let exception Local in (Local, fn Local => "own" | _ => "foreign") end
val (one, test) = fresh ()
val () = line (map caught [Second 1, First 2, Div] @ [test one, test (#1 (fresh ()))])
(* expect: one 2 other own foreign *)

fun text ("a", ref [x]) = x | text ("a", _) = "a" | text (_, ref (_ :: y :: _)) = y | text _ = "-"
val () = line (map text [("a", ref ["x"]), ("a", ref []), ("b", ref ["x", "y"]), ("b", ref ["x"])])
(* expect: x a y - *)
