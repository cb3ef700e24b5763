signature PACK_REAL =
sig
  type real
  val bytesPerElem : int
  val isBigEndian : bool
  val toBytes : real -> word8vector
  val fromBytes : word8vector -> real
  val subVec : word8vector * int -> real
  val subArr : word8array * int -> real
  val update : word8array * int * real -> unit
end

structure PackRealBig : PACK_REAL = PackReal (val isBigEndian = true)
structure PackRealLittle : PACK_REAL = PackReal (val isBigEndian = false)
