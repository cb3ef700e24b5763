use "support/check.sml";

(* The three layers, over reals. *)
structure Prim = PrimIO (
  structure Vector = RealVector
  structure VectorSlice = RealVectorSlice
  structure Array = RealArray
  structure ArraySlice = RealArraySlice
  val someElem = 0.0
  type pos = int
  val compare = Int.compare)

structure Stream = StreamIO (
  structure PrimIO = Prim
  structure Vector = RealVector
  structure VectorSlice = RealVectorSlice
  structure Array = RealArray
  val someElem = 0.0)

structure Reals = ImperativeIO (
  structure StreamIO = Stream
  structure Vector = RealVector
  structure Array = RealArray)

(* An endless reader that has only readArrNB, fills one element a call, and is ready every other. *)
val position = ref 0
val isReady = ref false
fun readNow slice =
  (isReady := not (!isReady);
   if !isReady then NONE
   else (RealArraySlice.update (slice, 0, real (!position)); position := !position + 1; SOME 1))
val reader = Prim.RD
  {name = "count", chunkSize = 2, readVec = NONE, readArr = NONE, readVecNB = NONE,
   readArrNB = SOME readNow, block = SOME ignore, canInput = NONE, avail = fn () => NONE,
   getPos = SOME (fn () => !position), setPos = SOME (fn p => position := p), endPos = NONE,
   verifyPos = NONE, close = ignore, ioDesc = NONE}

val input = Reals.mkInstream (Stream.mkInstream (reader, RealVector.fromList []))
val () = check "not ready" (Reals.canInput (input, 1) = NONE)
val () = check "ready" (Reals.canInput (input, 5) = SOME 1)
val () = check "inputN" (round (RealVector.foldl op + 0.0 (Reals.inputN (input, 4))) = 6)
val () = check "filePosIn" (Stream.filePosIn (Reals.getInstream input) = 4)
val () = check "closeIn drops what was read ahead"
  (Reals.lookahead input; Reals.closeIn input; not (isSome (Reals.input1 input)))

val total = ref 0.0
val escape : unit cont option ref = ref NONE
fun add slice =
  (case !escape of SOME k => (escape := NONE; throw k ()) | NONE => ();
   total := RealArraySlice.foldl op + (!total) slice;
   RealArraySlice.length slice)
val writer = Prim.WR
  {name = "sum", chunkSize = 3, writeVec = NONE, writeArr = SOME add, writeVecNB = NONE,
   writeArrNB = NONE, block = NONE, canOutput = NONE, getPos = NONE, setPos = NONE, endPos = NONE,
   verifyPos = NONE, close = ignore, ioDesc = NONE}

val output = Reals.mkOutstream (Stream.mkOutstream (writer, IO.BLOCK_BUF))
val () = Reals.output (output, RealVector.fromList [1.0, 2.0])
val () = check "buffered" (round (!total) = 0)
val () = Reals.output1 (output, 4.0)
val () = check "full" (round (!total) = 7)
val () = raises "getPosOut" "getPosOut RandomAccessNotSupported" (fn () => Reals.getPosOut output)

val () = callcc (fn k => (escape := SOME k; Reals.output1 (output, 0.0); Reals.flushOut output))
val () = (Reals.output1 (output, 8.0); Reals.flushOut output)
val () = check "usable after a throw out of the writer" (round (!total) = 15)

val () = finish ()
(* expect: 9 checks *)
