(* The machine's roots and runs (see src/vm/vm.h), and nodes of the same make for the scheduler. *)
structure Control =
struct
  (* A record whose fields can be assigned, at one word each. A field's type says what it holds. *)
  datatype node = Node of unit array
  datatype 'a field = Field of int

  val get = _prim "field_get" : node * 'a field -> 'a
  val set = _prim "field_set" : node * 'a field * 'a -> unit

  (* A field starts vacant, which also reads as false, 0, () or []. *)
  val newNode = _prim "node_new" : int -> node
  fun vacate (node, field) = set (node, field, cast 0)
  fun isVacant (node, field) = (_prim "is_immediate" : 'a -> bool) (get (node, field))

  val rootState = (_prim "ROOT_STATE" : unit -> node field) ()
  val rootWaiting = (_prim "ROOT_WAITING" : unit -> node field) ()
  val runPreempt = (_prim "RUN_PREEMPT" : unit -> (unit -> unit) field) ()
  val runFinish = (_prim "RUN_FINISH" : unit -> (unit -> unit) field) ()
  val runSlice = (_prim "RUN_SLICE" : unit -> int field) ()
  val runExitActions = (_prim "RUN_EXIT_ACTIONS" : unit -> node field) ()

  val newRoot = _prim "root_new" : unit -> node
  val currentRoot = _prim "current_root" : unit -> node
  val beneathHost = _prim "beneath_host" : unit -> bool
  val isolate = _prim "isolate" : node * ('a -> unit) -> 'a cont
  val switch = _prim "switch" : 'a cont * 'a -> 'b

  (* The root that called the outermost host function still running. *)
  val outermostRoot = _prim "outermost_root" : unit -> node

  (* A call from a host function shares the threads and exit actions of the run above it. *)
  val run = _prim "outermost_run" : unit -> node
end
