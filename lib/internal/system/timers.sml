(* The sleepers of a scheduler, in the order in which they are to wake.

   They count time together. The count says who wakes when, and is what fuel pays for; the real
   clock only paces it. A chore in the ready queue wakes those that are due, and also the first that
   is not, which moves the count on by a step and comes back. So a round costs the same however many
   sleep, and every wait for the clock happens in some script's own call of `sleep`.

   All of this is for use inside an atomic section. *)
structure Timers =
struct
  open Ring

  (* `goal` is a value of the count, and `due` of the real clock. *)
  type timer = {goal : int, serial : int, due : int}

  (* A pairing heap. Each sleeper waits in a ring of its own, which is empty if it was killed. *)
  datatype queue = Empty | Queue of timer * node * queue list

  type clock = {
    count : int ref,
    queue : queue ref,
    serials : int ref,
    room : int ref, (* how many more may be queued before the killed ones are cleared out *)
    pausedAt : int option ref,
    chore : node
  }

  val clockField : clock field = cast sleepers

  val realTime = _prim "clock_steady" : unit -> int

  fun precedes (a : timer, b : timer) =
    #goal a < #goal b orelse #goal a = #goal b andalso #serial a < #serial b

  fun merge (Empty, queue) = queue
    | merge (queue, Empty) = queue
    | merge (left as Queue (a, bedA, afterA), right as Queue (b, bedB, afterB)) =
        if precedes (a, b) then Queue (a, bedA, right :: afterA)
        else Queue (b, bedB, left :: afterB)

  fun mergeAll (a :: b :: rest) = merge (merge (a, b), mergeAll rest)
    | mergeAll [queue] = queue
    | mergeAll [] = Empty

  (* Adds the living sleepers of the queues to `kept`, and counts them. *)
  fun living ([], kept, count) = (kept, count)
    | living (Empty :: rest, kept, count) = living (rest, kept, count)
    | living (Queue (timer, bed, later) :: rest, kept, count) =
        if isEmpty bed then living (revAppend (later, rest), kept, count)
        else living (revAppend (later, rest), merge (Queue (timer, bed, []), kept), count + 1)

  fun add ({queue, room, ...} : clock, timer, bed) =
    (if !room > 0 then room := !room - 1
     else
       let val (kept, count) = living ([!queue], Empty, 0) in queue := kept; room := count + 64 end;
     queue := merge (Queue (timer, bed, []), !queue))

  fun first (clock as {queue, ...} : clock) =
    case !queue of
      Empty => NONE
    | Queue (timer, bed, later) =>
        if isEmpty bed then (queue := mergeAll later; first clock) else SOME timer

  fun wakeFirst (scheduler, {queue, ...} : clock) =
    case !queue of
      Empty => ()
    | Queue (_, bed, later) =>
        let val (rest, thread) = (mergeAll later, get (bed, next))
        in queue := rest; unlink thread; append (scheduler, thread) end

  fun wakeDue (scheduler, clock as {count, ...} : clock) =
    case first clock of
      NONE => ()
    | SOME {goal, ...} =>
        if goal > !count then () else (wakeFirst (scheduler, clock); wakeDue (scheduler, clock))

  fun onlyChoreIsReady (scheduler, {chore, ...} : clock) =
    Atomic.same (get (scheduler, next), chore) andalso Atomic.same (get (chore, next), scheduler)

  (* Counts the time that has really passed since the run paused for the host, if it did, and gives
     the moment up to which it has. *)
  fun catchUp ({count, pausedAt, ...} : clock) =
    case !pausedAt of
      NONE => NONE
    | SOME moment =>
        let val now = realTime ()
        in
          pausedAt := NONE;
          if now > moment then count := !count + (now - moment) else ();
          SOME now
        end

  (* Sleepers must not hold up the answers that other threads wait for, so they let the run pause.
     The chore is then at the front, and is the first thing done when the run is resumed. *)
  fun letHostAnswer (scheduler, {pausedAt, ...} : clock, counted) =
    (pausedAt := (case counted of NONE => SOME (realTime ()) | moment => moment);
     waitForHost scheduler;
     pausedAt := NONE)

  (* The chore stays in the ready queue until it finds no sleeper. *)
  fun round (scheduler, clock as {chore, ...} : clock) =
    let val counted = catchUp clock
    in
      wakeDue (scheduler, clock);
      case first clock of
        NONE => unlink chore
      | SOME _ =>
          (if onlyChoreIsReady (scheduler, clock) then letHostAnswer (scheduler, clock, counted)
           else ();
           wakeFirst (scheduler, clock);
           unlink chore;
           append (scheduler, chore))
    end

  fun newClock chore : clock =
    {count = ref 0, queue = ref Empty, serials = ref 0, room = ref 0, pausedAt = ref NONE,
     chore = chore}

  fun clockOf scheduler =
    (if isVacant (scheduler, clockField) then
       let val clock = newClock (newThread scheduler)
       in
         set (#chore clock, task, fn () => round (scheduler, clock));
         set (scheduler, clockField, clock)
       end
     else ();
     get (scheduler, clockField))

  fun newTimer ({count, serials, ...} : clock, nanoseconds) : timer =
    (serials := !serials + 1;
     {goal = !count + nanoseconds, serial = !serials, due = realTime () + nanoseconds})

  (* Ends the atomic section, and returns when the timer is due or is the first. *)
  fun rest (scheduler, clock as {chore, ...} : clock, timer) =
    let val bed = newRing 2
    in
      add (clock, timer, bed);
      if isVacant (chore, next) then append (scheduler, chore) else ();
      get (scheduler, park) bed
    end
end
