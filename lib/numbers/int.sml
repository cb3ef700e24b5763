structure Int : INTEGER =
struct
  type int = int

  val precision = SOME 63
  val minInt = SOME ~0x4000000000000000 and maxInt = SOME 0x3FFFFFFFFFFFFFFF

  (* An IntInf that fits is laid out as an int. *)
  val toLarge = cast
  fun fromLarge n = if (_prim "is_immediate" : intinf -> bool) n then cast n else raise Overflow
  fun toInt n = n
  fun fromInt n = n

  val quot = _prim "int_quot" : int * int -> int
  val rem = _prim "int_rem" : int * int -> int
  fun compare (a : int, b) = if a < b then LESS else if a = b then EQUAL else GREATER
  fun min (a : int, b) = if a < b then a else b
  fun max (a : int, b) = if a < b then b else a
  fun sign n = if n < 0 then ~1 else if n = 0 then 0 else 1
  fun sameSign (a, b) = sign a = sign b

  fun toString n = (_prim "int_to_text" : int * int -> string) (10, n)
  val fmt = IntText.fmt
  val scan = IntText.scan
  val fromString = _prim "int_read" : string -> int option

  type binary = int * int -> int
  type relation = int * int -> bool
  val op + : binary = op + and op - : binary = op - and op * : binary = op *
  val op div : binary = op div and op mod : binary = op mod
  val op < : relation = op < and op <= : relation = op <=
  val op > : relation = op > and op >= : relation = op >=
  val ~ : int -> int = ~ and abs : int -> int = abs
end

structure Position = Int
