(* Threads, and the mailboxes that they wait at. Each run that uses them has a scheduler.

   A thread is an identity and, while it is not running, a continuation. Whatever runs is by
   definition the scheduler's current thread, so no throw can confuse it.

   Invariant, outside atomic sections: each thread that has not ended is either its scheduler's
   current thread, or has a continuation and is in exactly one ring, its scheduler's or a mailbox's.
   Nothing else lists the threads, so one that waits at an unreachable mailbox is collected. *)
structure Scheduler :
sig
  eqtype thread
  type 'a mailbox

  exception Deadlock

  val spawn : (unit -> unit) -> thread
  val yield : unit -> unit
  val exit : unit -> 'a
  val self : unit -> thread
  val join : thread -> unit
  val kill : thread -> bool

  val newMailbox : unit -> 'a mailbox
  val send : 'a mailbox * 'a -> unit
  val receive : 'a mailbox -> 'a
  val poll : 'a mailbox -> 'a option

  (* A mailbox that holds at most one message, and starts with it. *)
  val newLock : unit -> unit mailbox
  val release : unit mailbox -> unit (* inside an atomic section *)
end =
struct
  open Ring Atomic

  type thread = node
  type 'a mailbox = node

  (* Stands for a message of any type. *)
  type message = node

  exception Deadlock

  (* A scheduler, whose ring holds the threads that are ready. It has ten fields, of which Ring and
     src/vm/waits.h name the rest. *)
  val current = (_prim "SCHEDULER_CURRENT" : unit -> thread field) ()
  val main : thread field = Field 7
  val ending : unit cont field = Field 8 (* ends the run with its value, once there is one *)
  val owner : node field = Field 9

  (* A mailbox. Its messages are `front` and then `back` reversed; it has none if a thread waits. *)
  val front : message list field = Field 2
  val back : message list field = Field 3
  val isLock : bool field = Field 4
  val mailboxFields = 5

  (* A thread. src/vm/waits.h says how many fields it has. *)
  val home = (_prim "THREAD_HOME" : unit -> node field) () (* its scheduler, until it has ended *)
  val continuation : message cont field = Field 3
  val delivery : message field = Field 4 (* what it will resume with *)
  val origin : node field = Field 5 (* the mailbox that the delivery came from, if any *)
  val joiners : node field = Field 6 (* a mailbox, made on demand *)

  (* The delivery that tells the main thread that it will never get another. *)
  val deadlock : message = newNode 1

  (* ---- Inside an atomic section ---- *)

  fun hasEnded thread = isVacant (thread, home)

  fun wakeFirst (mailbox, message) =
    let val thread = get (mailbox, next)
    in
      unlink thread;
      set (thread, delivery, message);
      set (thread, origin, mailbox);
      append (get (thread, home), thread)
    end

  fun putFirst (mailbox, message) =
    if not (isEmpty mailbox) then wakeFirst (mailbox, message)
    else if get (mailbox, isLock) then set (mailbox, front, [message])
    else set (mailbox, front, message :: get (mailbox, front))

  fun wakeAll mailbox =
    if isEmpty mailbox then () else (wakeFirst (mailbox, cast ()); wakeAll mailbox)

  fun clear thread =
    (vacate (thread, continuation); vacate (thread, delivery); vacate (thread, origin))

  (* A message or a lock that the thread was given but never saw goes to the next in line. So that
     order is kept, each later thread that the same mailbox woke trades its own for it. *)
  fun passOn (thread, mailbox) =
    let
      fun trade other =
        let val earlier = get (thread, delivery)
        in set (thread, delivery, get (other, delivery)); set (other, delivery, earlier) end
      fun visit other =
        if same (other, get (thread, home)) then ()
        else (if same (get (other, origin), mailbox) then trade other else ();
              visit (get (other, next)))
    in
      if get (mailbox, isLock) then () else visit (get (thread, next));
      putFirst (mailbox, get (thread, delivery))
    end

  fun terminate thread =
    (if isVacant (thread, next) then () else unlink thread;
     if isVacant (thread, joiners) then () else wakeAll (get (thread, joiners));
     clear thread;
     vacate (thread, joiners);
     vacate (thread, home))

  fun resume (scheduler, thread) =
    let
      val target = get (thread, continuation)
      val message = get (thread, delivery)
    in
      unlink thread;
      clear thread;
      set (scheduler, current, thread);
      switch (target, message)
    end

  fun startMain scheduler =
    let val thread = newThread scheduler
    in set (scheduler, main, thread); set (scheduler, current, thread) end

  (* Gives up the current thread, which has ended or is in a ring. This does not return. *)
  fun dispatch scheduler : message =
    let val first = get (scheduler, next)
    in
      if same (first, scheduler) then idle scheduler
      else if isVacant (first, continuation) then (get (first, task) (); dispatch scheduler)
      else resume (scheduler, first)
    end

  and idle scheduler =
    let val thread = get (scheduler, main)
    in
      if waitForHost scheduler then dispatch scheduler
      else if hasEnded thread then endRun scheduler
      else if isVacant (scheduler, ending)
      then (set (thread, delivery, deadlock); resume (scheduler, thread))
      else (terminate thread; dispatch scheduler)
    end

  (* The host may yet resume an earlier pause of this run, which then needs a main thread. *)
  and endRun scheduler =
    (startMain scheduler;
     if isVacant (scheduler, ending) then (leave (); Exit.exit 0)
     else
       let val target = get (scheduler, ending)
       in vacate (scheduler, ending); switch (target, ()) end)

  (* Makes the current thread wait in the ring, and ends the atomic section. That thread has ended
     if it was killed while its run was paused. *)
  fun suspend (scheduler, ring) : 'message =
    callcc (fn here =>
      let val thread = get (scheduler, current)
      in
        if hasEnded thread then ()
        else (set (thread, continuation, cast here); append (ring, thread));
        cast (dispatch scheduler)
      end)

  fun mustGiveWay scheduler = not (isEmpty scheduler) orelse hasEnded (get (scheduler, current))

  fun enablePreemption scheduler =
    let
      val run = get (scheduler, owner)
      (* A tail call: were any code left to run after the switch, it could be pre-empted too. *)
      fun preempt () = if mustGiveWay scheduler then suspend (scheduler, scheduler) else ()
    in
      if isVacant (run, runPreempt) then set (run, runPreempt, preempt) else ()
    end

  (* The current thread has reached the end of the program. After a throw that need not be the main
     thread, whose value is preferred if it gets here too. *)
  fun finish scheduler =
    callcc (fn here =>
      let val thread = get (scheduler, current)
      in
        if hasEnded thread then ()
        else if same (thread, get (scheduler, main)) orelse isVacant (scheduler, ending)
        then set (scheduler, ending, here)
        else ();
        terminate thread;
        cast (dispatch scheduler)
      end)

  fun newScheduler run =
    let
      val scheduler = newRing 10
      val retire = (_prim "SCHEDULER_RETIRE" : unit -> (unit -> unit) field) ()
      fun lastStep () =
        if beneathHost () then () else (enter (); finish scheduler; Exit.runActions ())
    in
      set (scheduler, owner, run);
      set (scheduler, park, fn ring => suspend (scheduler, ring));
      set (scheduler, retire, fn () =>
        (enter (); terminate (get (scheduler, current)); cast (dispatch scheduler)));
      startMain scheduler;
      set (run, runFinish, lastStep);
      set (run, rootState, scheduler);
      scheduler
    end

  fun thisScheduler () =
    let val run = run ()
    in if isVacant (run, rootState) then newScheduler run else get (run, rootState) end

  (* Waits for a message, and ends the atomic section. *)
  fun await mailbox =
    if beneathHost () then (leave (); raise Deadlock)
    else
      let val message = suspend (thisScheduler (), mailbox)
      in if same (message, deadlock) then raise Deadlock else message end

  fun messages mailbox =
    case get (mailbox, front) of
      [] =>
        (case get (mailbox, back) of
           [] => []
         | newest => let val oldest = revAppend (newest, []) in set (mailbox, back, []); oldest end)
    | oldest => oldest

  (* ---- Mailboxes ---- *)

  fun newMailbox () = newRing mailboxFields

  fun newLock () =
    let val lock = newMailbox ()
    in set (lock, isLock, true); set (lock, front, [cast ()]); lock end

  fun send (mailbox, message) =
    (enter ();
     if isEmpty mailbox then set (mailbox, back, cast message :: get (mailbox, back))
     else wakeFirst (mailbox, cast message);
     leave ())

  fun release lock = putFirst (lock, cast ())

  fun receive mailbox =
    (enter ();
     case messages mailbox of
       [] => cast (await mailbox)
     | first :: rest => (set (mailbox, front, rest); leave (); cast first))

  fun poll mailbox =
    (enter ();
     case messages mailbox of
       [] => (leave (); NONE)
     | first :: rest => (set (mailbox, front, rest); leave (); SOME (cast first)))

  (* ---- Threads ---- *)

  fun self () =
    (enter (); let val thread = get (thisScheduler (), current) in leave (); thread end)

  fun yield () =
    if beneathHost () then ()
    else
      let val scheduler = (enter (); thisScheduler ())
      in if mustGiveWay scheduler then suspend (scheduler, scheduler) else leave () end

  (* Beneath a host function the thread first leaves it, as a throw would. *)
  fun exit () =
    let
      val scheduler = (enter (); thisScheduler ())
      fun giveWay () : unit = (enter (); cast (dispatch scheduler))
    in
      terminate (get (scheduler, current));
      if beneathHost () then (leave (); throw (isolate (outermostRoot (), giveWay)) ())
      else cast (dispatch scheduler)
    end

  (* A body that returns beneath a host function was thrown to or resumed there. *)
  fun bodyReturned () : unit = if beneathHost () then raise Deadlock else exit ()

  fun spawn body =
    let
      val start = isolate (newRoot (), fn _ : message => (body () : unit; bodyReturned ()))
      val scheduler = (enter (); thisScheduler ())
      val thread = newThread scheduler
    in
      enablePreemption scheduler;
      set (thread, continuation, start);
      append (scheduler, thread);
      leave ();
      thread
    end

  fun join thread =
    (enter ();
     if hasEnded thread then leave ()
     else
       (if isVacant (thread, joiners) then set (thread, joiners, newMailbox ()) else ();
        cast (await (get (thread, joiners)))))

  (* The current thread of a paused run is pre-empted, for good, when that run is resumed. *)
  fun cutShort scheduler = (enablePreemption scheduler; set (get (scheduler, owner), runSlice, 0))

  (* Only a thread that is killed can end with a delivery unseen. Passing that on comes first: it
     alone can run out of memory, which must not break the invariant. *)
  fun endOther thread =
    (if isVacant (thread, origin) then () else passOn (thread, get (thread, origin));
     terminate thread)

  fun kill thread =
    (enter ();
     if hasEnded thread then (leave (); false)
     else
       let
         val scheduler = get (thread, home)
         val isCurrent = same (thread, get (scheduler, current))
       in
         if isCurrent andalso same (get (scheduler, owner), run ()) then (leave (); exit ())
         else (if isCurrent then cutShort scheduler else (); endOther thread; leave (); true)
       end)
end
