signature BYTE =
sig
  val byteToChar : word8 -> char
  val charToByte : char -> word8
  val bytesToString : word8vector -> string
  val stringToBytes : string -> word8vector
  val unpackStringVec : Word8VectorSlice.slice -> string
  val unpackString : Word8ArraySlice.slice -> string
  val packString : word8array * int * substring -> unit
end

(* Bytes and characters have the same layout, and so have vectors of them. *)
structure Byte : BYTE =
struct
  val byteToChar = cast and charToByte = cast and bytesToString = cast and stringToBytes = cast

  fun unpackStringVec slice = bytesToString (Word8VectorSlice.vector slice)
  fun unpackString slice = bytesToString (Word8ArraySlice.vector slice)

  fun packString (array, at, part) =
    Bytes.copyVector (stringToBytes (CharVectorSlice.vector part), 0, CharVectorSlice.length part,
                      array, at)
end
