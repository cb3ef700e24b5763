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

fun op @ (list, []) = list
  | op @ ([], tail) = tail
  | op @ ([x], tail) = x :: tail
  | op @ (list, tail) = revAppend (rev list, tail)

fun app (f : 'a -> unit) list =
  let fun loop [] = ()
        | loop (x :: rest) = (f x; loop rest)
  in loop list end

fun map f list =
  let fun loop ([], results) = rev results
        | loop (x :: rest, results) = loop (rest, f x :: results)
  in loop (list, []) end

fun foldl f initial list =
  let fun loop ([], result) = result
        | loop (x :: rest, result) = loop (rest, f (x, result))
  in loop (list, initial) end

fun foldr f initial list = foldl f initial (rev list)
