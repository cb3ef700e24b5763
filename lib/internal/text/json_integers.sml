(* A JsonCoder.converter for each type of whole numbers but int, under the name of its type. They
   are apart so that only a program that needs one loads IntInf. *)
structure JsonIntegers =
struct
  local
    open JsonCore

    fun isWhole text = CharVector.all (fn c => Char.isDigit c orelse c = #"-") text

    fun read (Int n) = SOME (IntInf.fromInt n)
      | read (Big text) = if isWhole text then IntInf.fromString text else NONE
      | read _ = NONE

    fun write n =
      Int (IntInf.toInt n)
      handle Overflow => Big ((if n < 0 then "-" else "") ^ IntInf.toString (abs n))

    fun bounded (name, least, most, fromLarge, toLarge) =
      let fun narrow n = if least <= n andalso n <= (most : intinf) then SOME (fromLarge n) else NONE
      in (name, Option.mapPartial narrow o read, write o toLarge) end
  in
    val intinf = ("a whole number", read, write)
    val int8 = bounded ("an Int8.int", ~0x80, 0x7F, Int8.fromLarge, Int8.toLarge)
    val int16 = bounded ("an Int16.int", ~0x8000, 0x7FFF, Int16.fromLarge, Int16.toLarge)
    val int32 = bounded ("an Int32.int", ~0x80000000, 0x7FFFFFFF, Int32.fromLarge, Int32.toLarge)
    val int64 =
      bounded ("an Int64.int", ~0x8000000000000000, 0x7FFFFFFFFFFFFFFF, Int64.fromLarge,
               Int64.toLarge)
    val word = bounded ("a word", 0, 0x7FFFFFFFFFFFFFFF, Word.fromLargeInt, Word.toLargeInt)
    val word8 = bounded ("a Word8.word", 0, 0xFF, Word8.fromLargeInt, Word8.toLargeInt)
    val word16 = bounded ("a Word16.word", 0, 0xFFFF, Word16.fromLargeInt, Word16.toLargeInt)
    val word31 = bounded ("a Word31.word", 0, 0x7FFFFFFF, Word31.fromLargeInt, Word31.toLargeInt)
    val word32 = bounded ("a Word32.word", 0, 0xFFFFFFFF, Word32.fromLargeInt, Word32.toLargeInt)
    val word64 =
      bounded ("a Word64.word", 0, 0xFFFFFFFFFFFFFFFF, Word64.fromLargeInt, Word64.toLargeInt)
  end
end
