(* Reads and writes the low `bytesPerElem` bytes of 64 bits, which are a Word64 or a real. *)
functor Packing (type element val bytesPerElem : int val isBigEndian : bool) =
struct
  val bytesPerElem = bytesPerElem and isBigEndian = isBigEndian

  val unpack = _prim "word64_unpack" : 'bytes * int * int * bool -> element
  val pack = _prim "word64_pack" : word8array * int * int * bool * element -> unit

  fun subVec (vector : word8vector, index) = unpack (vector, index, bytesPerElem, isBigEndian)
  fun subArr (array : word8array, index) = unpack (array, index, bytesPerElem, isBigEndian)
  fun update (array, index, x) = pack (array, index, bytesPerElem, isBigEndian, x)
end

functor PackWord (Format : sig val bytesPerElem : int val isBigEndian : bool end) =
struct
  structure Unsigned = Packing (type element = word64 open Format)
  open Unsigned

  val spareBits : word = cast (64 - 8 * bytesPerElem)
  fun extend w = Word64.~>> (Word64.<< (w, spareBits), spareBits)
  fun subVecX operands = extend (subVec operands)
  fun subArrX operands = extend (subArr operands)
end

functor PackReal (val isBigEndian : bool) =
struct
  structure Bits = Packing (type element = real val bytesPerElem = 8 val isBigEndian = isBigEndian)
  open Bits
  type real = real

  fun fromBytes bytes = subVec (bytes, 0)

  fun toBytes x =
    let val array = Bytes.array (bytesPerElem, 0w0)
    in update (array, 0, x); Bytes.extractArray (array, 0, bytesPerElem) end
end
