(* Between `enter` and `leave` no other thread runs and the run does not pause. Such sections do not
   nest, must not raise, and never call a function that the user supplied. *)
structure Atomic =
struct
  val enter = _prim "atomic_begin" : unit -> unit
  val leave = _prim "atomic_end" : unit -> unit
  val same = _prim "same" : 'a * 'a -> bool

  (* These raise the exception that was caught last, which keeps its backtrace: from its handler,
     and from another stack. A section must stretch from the handler to just before them, or another
     thread could raise in between. *)
  val reraise = _prim "reraise" : exn -> 'a
  val relay = _prim "relay" : exn -> 'a

  (* Stores `new` unless the cell no longer holds the very value `old`. *)
  fun replace (cell, old, new) =
    (enter (); if same (!cell, old) then (cell := new; leave (); true) else (leave (); false))

  fun exchange (cell, new) =
    (enter (); let val old = !cell in cell := new; leave (); old end)
end
