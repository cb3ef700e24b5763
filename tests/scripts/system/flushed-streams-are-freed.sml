(* options: --memory 8M *)
(* Each writer holds 100 KB. The run owes a stream nothing once it has been flushed. *)
fun writeOnce () =
  let
    val store = CharArray.array (100000, #" ")
    fun write slice = (CharArraySlice.copyVec {src = slice, dst = store, di = 0}; 1)
    val writer = TextPrimIO.WR
      {name = "store", chunkSize = 10, writeVec = SOME write, writeArr = NONE, writeVecNB = NONE,
       writeArrNB = NONE, block = NONE, canOutput = NONE, getPos = NONE, setPos = NONE,
       endPos = NONE, verifyPos = NONE, close = ignore, ioDesc = NONE}
    val stream = TextIO.StreamIO.mkOutstream (writer, IO.BLOCK_BUF)
  in
    TextIO.StreamIO.output (stream, "x");
    TextIO.StreamIO.closeOut stream;
    CharArray.sub (store, 0) = #"x"
  end

val () = print (Bool.toString (List.all writeOnce (List.tabulate (200, ignore))) ^ "\n")
(* expect: true *)
