(* Sleep that lets other threads run, and yet leaves their order to no clock.

   The sleepers of a run count time together, a step for each round of the ready queue. The count
   says who wakes when, and is what fuel pays for. The real clock only paces it. *)
structure Sleep : sig val sleep : Time.time -> unit end =
struct
  open Control

  (* In nanoseconds. *)
  val sharedStep = 1000000
  val loneStep = 20000000

  fun wait (moment, price) =
    OSError.persist (fn () =>
      (_prim "clock_wait" : int * int -> unit OSError.outcome) (moment, price))

  (* As if the time slice were used up. *)
  fun giveWay () =
    if beneathHost () orelse isVacant (run (), runPreempt) then ()
    else (Atomic.enter (); get (run (), runPreempt) (); Atomic.leave ())

  (* False if another thread has moved the count since it was `seen`. *)
  fun advance (counter, seen, step) =
    let val isFirst = (Atomic.enter (); get (counter, slept) = seen)
    in if isFirst then set (counter, slept, seen + step) else (); Atomic.leave (); isFirst end

  fun sleepFor nanoseconds =
    let
      val (counter, longest) =
        if isVacant (run (), rootState) then (newNode sleeperFields, loneStep)
        else (get (run (), rootState), sharedStep)
      val goal = get (counter, slept) + nanoseconds
      val due = (_prim "clock_steady" : unit -> int) () + nanoseconds
      fun round () =
        let
          val seen = get (counter, slept)
          val left = goal - seen
          val step = if left < longest then left else longest
        in
          if left <= 0 then wait (due, 0)
          else
            (giveWay ();
             if advance (counter, seen, step) then wait (due - left + step, step) else ();
             round ())
        end
    in
      round ()
    end

  val hour = Time.fromSeconds 3600

  fun sleep time =
    if Time.> (time, hour) then (sleep hour; sleep (Time.- (time, hour)))
    else if Time.> (time, Time.zeroTime) then sleepFor (IntInf.toInt (Time.toNanoseconds time))
    else ()
end
