structure Channel :>
sig
  type 'a channel

  val new : unit -> 'a channel
  val send : 'a channel * 'a -> unit
  val receive : 'a channel -> 'a
  val poll : 'a channel -> 'a option
end =
struct
  open Scheduler

  type 'a channel = 'a mailbox

  val new = newMailbox
end
