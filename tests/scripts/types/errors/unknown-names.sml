(* status: 3 *)
val counter = 0
val a = conuter
(* error: unknown name `conuter`; did you mean `counter`? *)
val b = List.fliter
(* error: unknown name `List.fliter`; did you mean `List.filter`? *)
val c = Strng.size
(* error: unknown structure `Strng`; did you mean `String`? *)
val d : boolean = true
(* error: unknown type `boolean`; did you mean `bool`? *)
structure Stack = struct fun push x = x end
val e = push 1
(* error: unknown name `push`; did you mean `Stack.push`? *)
val f = Stack
(* error: unknown name `Stack`; that is the name of a structure *)
fun g (Some x) = x
(* error: unknown name `Some`; did you mean `SOME`? *)
val h : word8 = 0w1
(* error: unknown type `word8` *)
val i : (int, int) list = []
(* error: the type `list` takes 1 argument, but has 2 here *)
val j = use "other.sml"
(* error: works only at top level, with a literal *)
val k = 5 % 2
(* error: unknown name `%`; did you mean `mod`? *)
(* absent: is not a function *)
val l = max (1, 2)
(* error: unknown name `max`; did you mean `Int.max` or `map`? *)
fun even n = n = 0 orelse odd (n - 1)
fun odd n = not (even n)
(* error: it is declared further down *)
val m = let val again = fn n => again n in 1 end
(* error: a `val` cannot use its own name *)
val n = counter.name
(* error: a field of a record is written `#name counter` *)
val p = fn first second => 1
(* error: write `fun f x y = e` or `fn x => fn y => e` *)
val q = List.foldLeft
(* error: unknown name `List.foldLeft`; did you mean `List.foldl`? *)
