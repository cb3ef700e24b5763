fun null [] = true
  | null _ = false

fun hd (x :: _) = x
  | hd [] = raise Empty

fun tl (_ :: rest) = rest
  | tl [] = raise Empty

fun length list =
  let fun count ([], n) = n
        | count (_ :: rest, n) = count (rest, n + 1)
  in count (list, 0) end

fun rev list = revAppend (list, [])

(* Here and in `map`, recursion, two items at a time, is faster at every length than building the
   list backwards and reversing it. *)
fun op @ (list, tail) =
  let fun copy (x :: y :: rest) = x :: y :: copy rest
        | copy [x] = x :: tail
        | copy [] = tail
  in if null tail then list else copy list end

fun app (f : 'a -> unit) list =
  let fun loop [] = ()
        | loop (x :: rest) = (f x; loop rest)
  in loop list end

fun map f list =
  let fun each (x :: y :: rest) = f x :: f y :: each rest
        | each [x] = [f x]
        | each [] = []
  in each list end

fun foldl f initial list =
  let fun loop ([], result) = result
        | loop (x :: rest, result) = loop (rest, f (x, result))
  in loop (list, initial) end

fun foldr f initial list = foldl f initial (rev list)
