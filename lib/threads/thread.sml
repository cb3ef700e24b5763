structure Thread :>
sig
  eqtype id

  exception Deadlock

  val spawn : (unit -> unit) -> id
  val yield : unit -> unit
  val exit : unit -> 'a
  val self : unit -> id
  val join : id -> unit
  val kill : id -> bool
end =
struct
  open Scheduler

  type id = thread
end
