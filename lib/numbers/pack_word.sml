signature PACK_WORD =
sig
  val bytesPerElem : int
  val isBigEndian : bool
  val subVec : word8vector * int -> word64
  val subVecX : word8vector * int -> word64
  val subArr : word8array * int -> word64
  val subArrX : word8array * int -> word64
  val update : word8array * int * word64 -> unit
end

structure PackWord16Big : PACK_WORD = PackWord (val bytesPerElem = 2 val isBigEndian = true)
structure PackWord16Little : PACK_WORD = PackWord (val bytesPerElem = 2 val isBigEndian = false)
structure PackWord32Big : PACK_WORD = PackWord (val bytesPerElem = 4 val isBigEndian = true)
structure PackWord32Little : PACK_WORD = PackWord (val bytesPerElem = 4 val isBigEndian = false)
structure PackWord64Big : PACK_WORD = PackWord (val bytesPerElem = 8 val isBigEndian = true)
structure PackWord64Little : PACK_WORD = PackWord (val bytesPerElem = 8 val isBigEndian = false)
