(* A ring is a circular list of threads through a scheduler or a mailbox, oldest first. Its links
   are the first two fields of each. *)
structure Ring =
struct
  open Control

  val next : node field = Field 0
  val previous : node field = Field 1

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
