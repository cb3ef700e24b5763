(* Each structure matches its signature, with the types that the Basis says it shares. *)
structure S : GENERAL = General
structure S : OPTION = Option
structure S : BOOL = Bool
structure S : LIST = List
structure S : LIST_PAIR = ListPair
structure S : LIST_SORT = ListMergeSort
structure S : QUEUE = Queue

structure S : CHAR where type char = char where type string = string = Char
structure S : STRING where type char = char where type string = string = String
structure S : SUBSTRING where type substring = substring where type string = string = Substring
structure S : STRING_CVT = StringCvt
structure S : BYTE = Byte
structure S : TEXT where type Char.char = char where type Substring.substring = substring = Text

structure S : INTEGER where type int = int = Int
structure S : INTEGER = Int32
structure S : INTEGER = Int64
structure S : INTEGER = Position
structure S : INTEGER where type int = Int64.int = FixedInt
structure S : INTEGER where type int = IntInf.int = LargeInt
structure S : INT_INF = IntInf
structure S : WORD where type word = word = Word
structure S : WORD = Word8
structure S : WORD = Word32
structure S : WORD = Word64
structure S : WORD where type word = Word64.word = LargeWord
structure S : WORD where type word = Word64.word = SysWord
structure S : REAL where type real = real = Real
structure S : REAL where type real = real = LargeReal
structure S : REAL where type real = real = Real64
structure S : MATH where type real = real = Math
structure S : IEEE_REAL = IEEEReal
structure S : PACK_WORD = PackWord16Big and T : PACK_WORD = PackWord16Little
structure S : PACK_WORD = PackWord32Big and T : PACK_WORD = PackWord32Little
structure S : PACK_WORD = PackWord64Big and T : PACK_WORD = PackWord64Little
structure S : PACK_REAL where type real = real = PackRealBig
structure S : PACK_REAL where type real = real = PackRealLittle

structure S : VECTOR = Vector
structure S : ARRAY = Array
structure S : VECTOR_SLICE = VectorSlice
structure S : ARRAY_SLICE = ArraySlice
structure S : ARRAY2 = Array2

signature PAIR =
sig
  structure V : MONO_VECTOR
  structure A : MONO_ARRAY where type elem = V.elem where type vector = V.vector
end

signature FAMILY =
sig
  include PAIR
  structure VS : MONO_VECTOR_SLICE where type elem = V.elem where type vector = V.vector
  structure AS : MONO_ARRAY_SLICE where type elem = V.elem where type vector = V.vector
    where type array = A.array where type vector_slice = VS.slice
end

structure S : FAMILY where type V.elem = char where type V.vector = string =
struct
  structure V = CharVector and A = CharArray and VS = CharVectorSlice and AS = CharArraySlice
end

structure S : FAMILY where type V.elem = Word8.word =
struct
  structure V = Word8Vector and A = Word8Array and VS = Word8VectorSlice and AS = Word8ArraySlice
end

structure S : FAMILY where type V.elem = real =
struct
  structure V = RealVector and A = RealArray and VS = RealVectorSlice and AS = RealArraySlice
end

structure S : PAIR where type V.elem = int = struct structure V = IntVector and A = IntArray end
structure S : PAIR where type V.elem = bool = struct structure V = BoolVector and A = BoolArray end

(* Opening them brings in none of the names that they use inside. *)
datatype mine = Mine
val (wide, narrow, write, index, trim, fold, times, topBit, extend, area, writer, enter) =
  (Mine, Mine, Mine, Mine, Mine, Mine, Mine, Mine, Mine, Mine, Mine, Mine)
open Int Int32 IntInf Word8 Real ListPair Substring ArraySlice VectorSlice Queue PackWord32Big
val _ : mine list = [wide, narrow, write, index, trim, fold, times, topBit, extend, writer, enter]
val () = print "matched\n"
(* expect: matched *)
