structure A : IO = IO
structure B : PRIM_IO where type elem = char where type vector = string
  where type array = CharArray.array where type vector_slice = CharVectorSlice.slice
  where type array_slice = CharArraySlice.slice = TextPrimIO
structure C : PRIM_IO where type elem = Word8.word where type vector = Word8Vector.vector
  where type array = Word8Array.array where type pos = Position.int = BinPrimIO
structure D : TEXT_IO = TextIO
structure E : IMPERATIVE_IO = TextIO
structure F : TEXT_STREAM_IO = TextIO.StreamIO
structure G : STREAM_IO = BinIO.StreamIO
structure H : BIN_IO = BinIO
structure I : OS = OS
structure J : OS_FILE_SYS = OS.FileSys
structure K : OS_IO = OS.IO
structure L : OS_PATH = OS.Path
structure M : OS_PROCESS = OS.Process
structure N : TIME = Time
structure O : TIMER = Timer
structure P : DATE = Date
structure Q : COMMAND_LINE = CommandLine

(* The types that the structures share. *)
val _ : TextPrimIO.reader -> OS.IO.iodesc option = fn TextPrimIO.RD {ioDesc, ...} => ioDesc
val _ : string -> Position.int = OS.FileSys.fileSize
val _ : Time.time -> LargeInt.int = Time.toSeconds
val _ : Time.time -> LargeReal.real = Time.toReal
val _ : BinIO.instream -> Word8.word option = BinIO.input1
val _ : TextIO.outstream * Substring.substring -> unit = TextIO.outputSubstr

(* Opening them hides none of these, which their implementations use. *)
val (empty, advance, part, join, second, text) = (1, 2, 3, 4, 5, 6)
local open TextIO TextIO.StreamIO BinIO.StreamIO TextPrimIO OS.Path OS.FileSys OS.IO Time Timer
in
  val () = print (Int.toString (foldl Int.+ 0 [empty, advance, part, join, second, text]) ^ "\n")
end
(* expect: 21 *)
