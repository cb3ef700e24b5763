signature LIST_SORT =
sig
  val sort : ('a * 'a -> bool) -> 'a list -> 'a list
  val uniqueSort : ('a * 'a -> order) -> 'a list -> 'a list
  val sorted : ('a * 'a -> bool) -> 'a list -> bool
end

structure ListMergeSort : LIST_SORT =
struct
  (* A merge onto an accumulator reverses its runs, so the levels of the recursion alternate in
     direction and nothing is reversed separately. Ties keep their order. *)
  fun sort greater list =
    let
      fun mergeRising (xs as x :: xs', ys as y :: ys', falling) =
            if greater (x, y) then mergeRising (xs, ys', y :: falling)
            else mergeRising (xs', ys, x :: falling)
        | mergeRising ([], ys, falling) = revAppend (ys, falling)
        | mergeRising (xs, [], falling) = revAppend (xs, falling)

      fun mergeFalling (xs as x :: xs', ys as y :: ys', rising) =
            if greater (x, y) then mergeFalling (xs', ys, x :: rising)
            else mergeFalling (xs, ys', y :: rising)
        | mergeFalling ([], ys, rising) = revAppend (ys, rising)
        | mergeFalling (xs, [], rising) = revAppend (xs, rising)

      (* Sorts the first `count` items, and returns the others too. *)
      fun prefix (_, _, []) = ([], [])
        | prefix (_, 1, x :: rest) = ([x], rest)
        | prefix (rising, 2, x :: y :: rest) =
            (if greater (x, y) = rising then [y, x] else [x, y], rest)
        | prefix (rising, count, items) =
            let
              val half = count div 2
              val (xs, items) = prefix (not rising, half, items)
              val (ys, rest) = prefix (not rising, count - half, items)
            in
              (if rising then mergeFalling (xs, ys, []) else mergeRising (xs, ys, []), rest)
            end
    in
      #1 (prefix (true, length list, list))
    end

  fun uniqueSort compare list =
    let
      fun add (x, kept as previous :: _) = if compare (previous, x) = EQUAL then kept else x :: kept
        | add (x, []) = [x]
    in
      rev (foldl add [] (sort (fn pair => compare pair = GREATER) list))
    end

  fun sorted greater (x :: (rest as y :: _)) = not (greater (x, y)) andalso sorted greater rest
    | sorted _ _ = true
end
