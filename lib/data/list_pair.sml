signature LIST_PAIR =
sig
  exception UnequalLengths
  val zip : 'a list * 'b list -> ('a * 'b) list
  val zipEq : 'a list * 'b list -> ('a * 'b) list
  val unzip : ('a * 'b) list -> 'a list * 'b list
  val app : ('a * 'b -> unit) -> 'a list * 'b list -> unit
  val appEq : ('a * 'b -> unit) -> 'a list * 'b list -> unit
  val map : ('a * 'b -> 'c) -> 'a list * 'b list -> 'c list
  val mapEq : ('a * 'b -> 'c) -> 'a list * 'b list -> 'c list
  val foldl : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val foldr : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val foldlEq : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val foldrEq : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val all : ('a * 'b -> bool) -> 'a list * 'b list -> bool
  val exists : ('a * 'b -> bool) -> 'a list * 'b list -> bool
  val allEq : ('a * 'b -> bool) -> 'a list * 'b list -> bool
end

structure ListPair : LIST_PAIR =
struct
  exception UnequalLengths

  (* `strict` says whether it is an error for one list to end before the other. *)
  fun fold strict f initial (xs, ys) =
    let fun loop (x :: xs, y :: ys, result) = loop (xs, ys, f (x, y, result))
          | loop ([], [], result) = result
          | loop (_, _, result) = if strict then raise UnequalLengths else result
    in loop (xs, ys, initial) end

  fun mapReversed strict f lists = fold strict (fn (x, y, results) => f (x, y) :: results) [] lists

  fun foldBack strict f initial lists =
    foldl (fn ((x, y), result) => f (x, y, result)) initial
      (mapReversed strict (fn pair => pair) lists)

  fun unzip pairs = (map (fn (x, _) => x) pairs, map (fn (_, y) => y) pairs)

  fun map f lists = rev (mapReversed false f lists)
  fun mapEq f lists = rev (mapReversed true f lists)
  fun zip lists = map (fn pair => pair) lists
  fun zipEq lists = mapEq (fn pair => pair) lists
  fun app f lists = fold false (fn (x, y, ()) => f (x, y)) () lists
  fun appEq f lists = fold true (fn (x, y, ()) => f (x, y)) () lists
  fun foldl f initial lists = fold false f initial lists
  fun foldlEq f initial lists = fold true f initial lists
  fun foldr f initial lists = foldBack false f initial lists
  fun foldrEq f initial lists = foldBack true f initial lists

  fun all test (x :: xs, y :: ys) = test (x, y) andalso all test (xs, ys)
    | all _ _ = true

  fun exists test (x :: xs, y :: ys) = test (x, y) orelse exists test (xs, ys)
    | exists _ _ = false

  fun allEq test (x :: xs, y :: ys) = test (x, y) andalso allEq test (xs, ys)
    | allEq _ (xs, ys) = null xs andalso null ys
end
