(* A ring is a circular list of threads through a scheduler or a mailbox, oldest first. Its links
   are the first two fields of each. The fields here are those that the scheduler shares, with
   Timers or with src/vm/waits.h. *)
structure Ring =
struct
  open Control

  val next = (_prim "RING_NEXT" : unit -> node field) ()
  val previous = (_prim "RING_PREVIOUS" : unit -> node field) ()

  val park = (_prim "SCHEDULER_PARK" : unit -> (node -> unit) field) ()
  val sleepers : node field = Field 6

  (* A chore stands in the ready queue like a thread, but has a task in place of a continuation.
     That runs in an atomic section, and must move the chore away from the front. *)
  val task : (unit -> unit) field = Field 4

  (* From its scheduler. It makes a chore too. *)
  val newThread = _prim "thread_new" : node -> node

  (* For when no thread is ready. If some wait for the host, it pauses the run and does not return;
     but it gives true if it found tickets released, and their threads are ready after all. *)
  val waitForHost = _prim "wait_for_host" : node -> bool

  fun newRing fields =
    let val ring = newNode fields
    in set (ring, next, ring); set (ring, previous, ring); ring end

  fun isEmpty ring = Atomic.same (get (ring, next), ring)

  fun append (ring, thread) =
    let val last = get (ring, previous)
    in
      set (thread, next, ring);
      set (thread, previous, last);
      set (last, next, thread);
      set (ring, previous, thread)
    end

  (* The links are cleared, or a thread's id would keep its old neighbours alive. *)
  fun unlink thread =
    let
      val left = get (thread, previous)
      val right = get (thread, next)
    in
      set (left, next, right);
      set (right, previous, left);
      vacate (thread, next);
      vacate (thread, previous)
    end
end
