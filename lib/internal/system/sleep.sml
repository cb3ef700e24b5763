(* Sleep that lets other threads run, and yet leaves their order to no clock: see Timers. *)
structure Sleep : sig val sleep : Time.time -> unit end =
struct
  open Timers

  (* In nanoseconds: how far the count moves in a round of the ready queue, if other threads are
     ready and if none is. *)
  val sharedStep = 1000000
  val loneStep = 20000000

  fun wait (moment, price) =
    OSError.persist (fn () =>
      (_prim "clock_wait" : int * int -> unit OSError.outcome) (moment, price))

  fun least (a : int, b) = if a < b then a else b

  (* In an atomic section: moves the count towards the goal, but past no other sleeper's. *)
  fun advance (clock as {count, ...} : clock, goal, longest) =
    let
      val nearest = case first clock of SOME other => least (#goal other, goal) | NONE => goal
      val step = if nearest <= !count then 0 else least (nearest - !count, longest)
    in
      count := !count + step;
      step
    end

  (* `giveWay` starts in an atomic section, and gives the longest step that may follow. *)
  fun pace (clock, {goal, due, ...} : timer, giveWay) =
    let
      fun round () =
        let
          val step = (Atomic.enter (); advance (clock, goal, giveWay ()))
          val left = goal - !(#count clock)
        in
          Atomic.leave ();
          if left <= 0 then wait (due, step) else (wait (due - left, step); round ())
        end
    in
      round ()
    end

  fun sleepAlone nanoseconds =
    let val clock = newClock (newNode 0)
    in pace (clock, newTimer (clock, nanoseconds), fn () => loneStep) end

  (* A pause inside this call may be taken up by any thread of any run, but it can rest only in the
     scheduler that is running. *)
  fun sleepAmongThreads (scheduler, nanoseconds) =
    let
      val clock = (Atomic.enter (); clockOf scheduler)
      val timer = newTimer (clock, nanoseconds)
      fun giveWay () =
        if beneathHost () orelse not (Atomic.same (get (run (), rootState), scheduler))
        then loneStep
        else
          (rest (scheduler, clock, timer);
           Atomic.enter ();
           if onlyChoreIsReady (scheduler, clock) then loneStep else sharedStep)
    in
      Atomic.leave ();
      pace (clock, timer, giveWay)
    end

  fun sleepFor nanoseconds =
    if isVacant (run (), rootState) then sleepAlone nanoseconds
    else sleepAmongThreads (get (run (), rootState), nanoseconds)

  val hour = Time.fromSeconds 3600

  fun sleepHere time =
    if Time.> (time, hour) then (sleepHere hour; sleepHere (Time.- (time, hour)))
    else sleepFor (IntInf.toInt (Time.toNanoseconds time))

  (* The host's function, or else (). *)
  val hostSleeper = _prim "host_sleeper" : unit -> int -> unit

  fun microseconds time =
    IntInf.toInt ((Time.toNanoseconds time + 999) div 1000) handle Overflow => 0x3FFFFFFFFFFFFFFF

  fun sleep time =
    let val sleeper = hostSleeper ()
    in
      if Time.<= (time, Time.zeroTime) then ()
      else if (_prim "is_immediate" : (int -> unit) -> bool) sleeper then sleepHere time
      else sleeper (microseconds time)
    end
end
