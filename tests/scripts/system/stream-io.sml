use "support/check.sml";
structure S = TextIO.StreamIO;

(* A reader that gives these pieces; "" is an end of stream. *)
fun scripted pieces =
  let
    val left = ref pieces
    fun read _ = case !left of [] => "" | "!" :: _ => raise Div | p :: rest => (left := rest; p)
  in
    TextPrimIO.RD
      {name = "script", chunkSize = 4, readVec = SOME read, readArr = NONE, readVecNB = NONE,
       readArrNB = NONE, block = NONE, canInput = NONE, avail = fn () => NONE, getPos = NONE,
       setPos = NONE, endPos = NONE, verifyPos = NONE, close = ignore, ioDesc = NONE}
  end

val start = S.mkInstream (scripted ["cd", "e", "", "f", "", "!"], "ab")
val (first, second) = S.inputAll start
val () = same "to the first end" (first, "abcde")
val () = same "again" (#1 (S.inputAll start), "abcde")
val () = same "past it" (#1 (S.inputAll second), "f")
val (exact, atEnd) = S.inputN (start, 5)
val () = check "an exact inputN stops before the end" (exact = "abcde" andalso S.endOfStream atEnd)
val () = same "a short one passes it" (#1 (S.input (#2 (S.inputN (start, 6)))), "f")
val () = raises "the reader's fault" "input Div" (fn () => S.input (#2 (S.inputAll second)))
val () = raises "canInput" "canInput NonblockingNotSupported"
           (fn () => S.canInput (S.mkInstream (scripted [], ""), 1))
val () = raises "filePosIn" "filePosIn RandomAccessNotSupported" (fn () => S.filePosIn start)

val () = writeFile ("a", "0123456789")
val (_, stream) = S.inputN (TextIO.getInstream (TextIO.openIn "a"), 4)
val position = S.filePosIn stream
val (reader as TextPrimIO.RD {setPos, avail, ...}, unread) = S.getReader stream
val () = same "unread" (unread, "456789")
val () = same "a truncated stream keeps what it had" (#1 (S.inputAll stream), "456789")
val () = raises "getReader twice" "getReader ClosedStream" (fn () => S.getReader stream)
val () = valOf setPos position
val () = check "avail" (avail () = SOME 6)
val () = same "after setPos" (#1 (S.inputAll (S.mkInstream (reader, "<"))), "<456789")

val out = TextIO.openOut "b"
val () = TextIO.output (out, "abc")
val middle = TextIO.getPosOut out
val () = (TextIO.output (out, "def"); TextIO.setPosOut (out, middle); TextIO.output (out, "X"))
val stream = TextIO.getOutstream out
val () = check "default mode" (S.getBufferMode stream = IO.BLOCK_BUF)
val () = S.setBufferMode (stream, IO.NO_BUF)
val () = same "overwritten, and flushed by NO_BUF" (readFile "b", "abcXef")
val () = (S.setBufferMode (stream, IO.LINE_BUF); S.output (stream, "Y"))
val () = same "before a newline" (readFile "b", "abcXef")
val () = S.output1 (stream, #"\n")
val () = same "after it" (readFile "b", "abcXY\n")

val (writer, mode) = S.getWriter stream
val () = check "mode" (mode = IO.LINE_BUF)
val () = raises "terminated" "output ClosedStream" (fn () => S.output (stream, "x"))
val stream = S.mkOutstream (writer, IO.BLOCK_BUF)
val () = (S.output (stream, "more"); S.closeOut stream)
val () = same "through the writer" (readFile "b", "abcXY\nmore")
val () = raises "getWriter when closed" "getWriter ClosedStream" (fn () => S.getWriter stream)
val TextPrimIO.WR {writeVec, ...} = writer
val () = raises "a closed writer" "ClosedStream" (fn () => valOf writeVec (Substring.full "x"))

val TextPrimIO.RD {readArr, readVecNB, readVec, close, ...} = TextPrimIO.openVector "hello"
val array = CharArray.array (4, #".")
val () = check "readArr" (valOf readArr (CharArraySlice.slice (array, 1, SOME 2)) = 2)
val () = same "into the slice" (CharArray.vector array, ".he.")
val () = check "readVecNB" (valOf readVecNB 9 = SOME "llo")
val () = raises "a closed reader" "ClosedStream" (fn () => (close (); valOf readVec 1))
val () = check "nullRd" (S.endOfStream (S.mkInstream (TextPrimIO.nullRd (), "")))
val TextPrimIO.WR {writeArr, ...} = TextPrimIO.nullWr ()
val () = check "nullWr" (valOf writeArr (CharArraySlice.full array) = 4)

val ahead = S.mkInstream (scripted ["a", "", "", "b"], "")
val input = TextIO.mkInstream ahead
val () = (S.input (#2 (S.input (#2 (S.inputAll ahead)))); TextIO.closeIn input)
val () = check "closed input stays at its end"
  (List.all (fn () => TextIO.input input = "" andalso TextIO.input1 input = NONE) [(), (), ()])

val () = same "getReader stops at an end of stream" (#2 (S.getReader start), "abcde")

val (_, stream) = S.inputN (TextIO.getInstream (TextIO.openIn "a"), 4)
val (reader as TextPrimIO.RD {getPos, verifyPos, avail, close, ...}, unread) = S.getReader stream
val () = check "filePosIn counts what was given back"
  (S.filePosIn (#2 (S.inputN (S.mkInstream (reader, unread), 1))) = 5)
val () = (close (); close ())
val () = check "a closed reader knows its position" (valOf getPos () = 10)
val () = raises "but cannot verify it" "ClosedStream" (valOf verifyPos)
val () = raises "avail when closed" "ClosedStream" avail

val out = TextIO.openOut "c"
val () = (TextIO.output (out, "abc"); ignore (TextIO.getOutstream out))
val () = same "getOutstream flushes" (readFile "c", "abc")

val () = finish ()
(* expect: 35 checks *)
