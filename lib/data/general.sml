signature GENERAL =
sig
  eqtype unit
  type exn = exn
  exception Bind
  exception Match
  exception Chr
  exception Div
  exception Domain
  exception Fail of string
  exception Overflow
  exception Size
  exception Span
  exception Subscript
  val exnName : exn -> string
  val exnMessage : exn -> string
  datatype order = LESS | EQUAL | GREATER
  val ! : 'a ref -> 'a
  val := : 'a ref * 'a -> unit
  val o : ('b -> 'c) * ('a -> 'b) -> 'a -> 'c
  val before : 'a * unit -> 'a
  val ignore : 'a -> unit
end

structure General : GENERAL =
struct
  type unit = unit
  type exn = exn
  datatype order = datatype order
  exception Bind = Bind and Match = Match and Chr = Chr and Div = Div and Domain = Domain
  exception Fail = Fail and Overflow = Overflow and Size = Size and Span = Span
  exception Subscript = Subscript
  val exnName = exnName and exnMessage = exnMessage
  val ! = ! and op := = op := and op o = op o and op before = op before and ignore = ignore
end
