(* The loops that all vectors, arrays and slices have. *)
functor Traversal (
  type 'a sequence
  type 'a elem
  val length : 'a sequence -> int
  val sub : 'a sequence * int -> 'a elem) =
struct
  val length = length and sub = sub

  fun appi (f : int * 'a elem -> unit) s =
    let val n = length s
        fun loop i = if i < n then (f (i, sub (s, i)); loop (i + 1)) else ()
    in loop 0 end

  fun app (f : 'a elem -> unit) s =
    let val n = length s
        fun loop i = if i < n then (f (sub (s, i)); loop (i + 1)) else ()
    in loop 0 end

  fun foldli f initial s =
    let val n = length s
        fun loop (i, result) = if i < n then loop (i + 1, f (i, sub (s, i), result)) else result
    in loop (0, initial) end

  fun foldl f initial s =
    let val n = length s
        fun loop (i, result) = if i < n then loop (i + 1, f (sub (s, i), result)) else result
    in loop (0, initial) end

  fun foldri f initial s =
    let fun loop (i, result) = if i >= 0 then loop (i - 1, f (i, sub (s, i), result)) else result
    in loop (length s - 1, initial) end

  fun foldr f initial s =
    let fun loop (i, result) = if i >= 0 then loop (i - 1, f (sub (s, i), result)) else result
    in loop (length s - 1, initial) end

  fun findi wanted s =
    let
      fun loop i =
        if i = length s then NONE
        else let val x = sub (s, i) in if wanted (i, x) then SOME (i, x) else loop (i + 1) end
    in
      loop 0
    end

  fun find wanted s = case findi (fn (_, x) => wanted x) s of SOME (_, x) => SOME x | NONE => NONE

  fun exists test s =
    let fun loop i = i < length s andalso (test (sub (s, i)) orelse loop (i + 1))
    in loop 0 end

  fun all test s =
    let fun loop i = i = length s orelse (test (sub (s, i)) andalso loop (i + 1))
    in loop 0 end

  fun collate compare (a : 'a sequence, b : 'a sequence) =
    let
      fun loop i =
        if i = length a then if i = length b then EQUAL else LESS
        else if i = length b then GREATER
        else case compare (sub (a, i), sub (b, i)) of EQUAL => loop (i + 1) | order => order
    in
      loop 0
    end
end
