signature QUEUE =
sig
  type 'a queue
  exception Dequeue
  val mkQueue : unit -> 'a queue
  val clear : 'a queue -> unit
  val isEmpty : 'a queue -> bool
  val enqueue : 'a queue * 'a -> unit
  val dequeue : 'a queue -> 'a
  val next : 'a queue -> 'a option
  val delete : 'a queue * ('a -> bool) -> unit
  val head : 'a queue -> 'a
  val peek : 'a queue -> 'a option
  val length : 'a queue -> int
  val contents : 'a queue -> 'a list
  val app : ('a -> unit) -> 'a queue -> unit
  val map : ('a -> 'b) -> 'a queue -> 'b queue
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a queue -> 'b
  val foldr : ('a * 'b -> 'b) -> 'b -> 'a queue -> 'b
end

structure Queue :> QUEUE =
struct
  (* The items are front @ rev back, and the front is empty only if the back is. Threads may share
     a queue, so both are read and written in one atomic section. *)
  type 'a queue = {front : 'a list ref, back : 'a list ref}
  exception Dequeue

  val enter = Atomic.enter and leave = Atomic.leave

  fun fromList items : 'a queue = {front = ref items, back = ref []}
  fun mkQueue () = fromList []

  fun replace ({front, back} : 'a queue, items) = (enter (); front := items; back := []; leave ())
  fun clear queue = replace (queue, [])

  fun enqueue ({front, back} : 'a queue, x) =
    (enter (); case !front of [] => front := [x] | _ => back := x :: !back; leave ())

  (* Removes the first item, and returns a list that starts with it. *)
  fun advance ({front, back} : 'a queue) =
    let val items = (enter (); !front)
    in
      case items of
        [] => ()
      | [_] => (front := rev (!back); back := [])
      | _ :: rest => front := rest;
      leave ();
      items
    end

  fun dequeue queue = case advance queue of x :: _ => x | [] => raise Dequeue
  fun next queue = case advance queue of x :: _ => SOME x | [] => NONE
  fun head ({front, ...} : 'a queue) = case !front of x :: _ => x | [] => raise Dequeue
  fun peek ({front, ...} : 'a queue) = case !front of x :: _ => SOME x | [] => NONE
  fun isEmpty ({front, ...} : 'a queue) = null (!front)

  fun halves ({front, back} : 'a queue) = (enter (); (!front, !back) before leave ())
  fun contents queue = let val (front, back) = halves queue in front @ rev back end

  fun length queue =
    let val (front, back) = halves queue in List.length front + List.length back end

  fun delete (queue, unwanted) = replace (queue, List.filter (not o unwanted) (contents queue))
  fun app f queue = List.app f (contents queue)
  fun map f queue = fromList (List.map f (contents queue))
  fun foldl f initial queue = List.foldl f initial (contents queue)
  fun foldr f initial queue = List.foldr f initial (contents queue)
end
