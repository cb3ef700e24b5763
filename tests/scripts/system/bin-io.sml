use "support/check.sml";

val bytes = Word8Vector.tabulate (256, Word8.fromInt)
val out = BinIO.openOut "a"
val () = (BinIO.output (out, bytes); BinIO.closeOut out)
val out = BinIO.openAppend "a"
val () = check "append starts at the end" (BinIO.StreamIO.filePosOut (BinIO.getPosOut out) = 256)
val () = (BinIO.output1 (out, 0wxAB); BinIO.closeOut out)

val input = BinIO.openIn "a"
val () = check "every byte" (BinIO.inputN (input, 256) = bytes)
val () = check "position" (BinIO.StreamIO.filePosIn (BinIO.getInstream input) = 256)
val () = check "the last" (BinIO.input1 input = SOME 0wxAB andalso BinIO.endOfStream input)
val () = raises "missing" "openIn noent" (fn () => BinIO.openIn "missing")

val () = finish ()
(* expect: 5 checks *)
