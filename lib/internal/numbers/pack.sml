(* Reads and writes the low `bytesPerElem` bytes of a Word64, at an index counted in elements. *)
functor Packing (val bytesPerElem : int val isBigEndian : bool) =
struct
  val bytesPerElem = bytesPerElem and isBigEndian = isBigEndian

  (* Where the byte of each significance is. All of the element must be in bounds. *)
  fun places (length, index) =
    if index < 0 orelse index >= length div bytesPerElem then raise Subscript
    else fn byte => index * bytesPerElem + (if isBigEndian then bytesPerElem - 1 - byte else byte)

  fun read (length, sub) (bytes, index) =
    let
      val place = places (length bytes, index)
      fun fetch byte = Word8.toLarge (sub (bytes, place byte))
      fun loop (byte, w) =
        if byte < 0 then w else loop (byte - 1, Word64.orb (Word64.<< (w, 0w8), fetch byte))
    in
      loop (bytesPerElem - 1, 0w0)
    end

  fun subVec operands = read (Bytes.vectorLength, Bytes.vectorSub) operands
  fun subArr operands = read (Bytes.arrayLength, Bytes.arraySub) operands

  fun update (array, index, w) =
    let
      val place = places (Bytes.arrayLength array, index)
      fun loop (byte, w) =
        if byte = bytesPerElem then ()
        else (Bytes.update (array, place byte, Word8.fromLarge w);
              loop (byte + 1, Word64.>> (w, 0w8)))
    in
      loop (0, w)
    end
end

functor PackWord (Format : sig val bytesPerElem : int val isBigEndian : bool end) =
struct
  structure Unsigned = Packing (Format)
  open Unsigned

  val spareBits : word = cast (64 - 8 * bytesPerElem)
  fun extend w = Word64.~>> (Word64.<< (w, spareBits), spareBits)
  fun subVecX operands = extend (subVec operands)
  fun subArrX operands = extend (subArr operands)
end

functor PackReal (val isBigEndian : bool) =
struct
  structure Bits = Packing (val bytesPerElem = 8 val isBigEndian = isBigEndian)
  open Bits
  type real = real

  fun subVec operands : real = cast (Bits.subVec operands)
  fun subArr operands : real = cast (Bits.subArr operands)
  fun update (array, index, x : real) = Bits.update (array, index, cast x)
  fun fromBytes bytes = subVec (bytes, 0)

  fun toBytes x =
    let val array = Bytes.array (bytesPerElem, 0w0)
    in update (array, 0, x); Bytes.extractArray (array, 0, bytesPerElem) end
end
