structure Mutex :>
sig
  type mutex

  val new : unit -> mutex
  val wait : mutex -> unit
  val signal : mutex -> unit
  val protect : mutex -> (unit -> 'a) -> 'a
end =
struct
  type mutex = unit Scheduler.mailbox

  val new = Scheduler.newLock
  val wait = Scheduler.receive
  fun signal mutex = (Atomic.enter (); Scheduler.release mutex; Atomic.leave ())

  fun protect mutex body =
    let
      val () = wait mutex
      val result =
        body () handle problem =>
          (Atomic.enter (); Scheduler.release mutex; Atomic.leave (); Atomic.reraise problem)
    in
      signal mutex;
      result
    end
end
