(* The body of ImperativeIO, with its types left open for TextIO to extend. *)
functor ImperativeStreams (
  structure StreamIO : STREAM_IO
  (* A closed stream without what was read ahead. *)
  val exhausted : StreamIO.instream -> StreamIO.instream
) =
struct
  type vector = StreamIO.vector
  type elem = StreamIO.elem

  datatype instream = Reading of StreamIO.instream ref
  datatype outstream = Writing of StreamIO.outstream ref

  fun mkInstream stream = Reading (ref stream)
  fun getInstream (Reading cell) = !cell
  fun setInstream (Reading cell, stream) = cell := stream

  (* Makes a functional step take effect. If another thread has moved the stream meanwhile, the step
     is taken again from there, so each element goes to one thread. *)
  fun advance (stream as Reading cell, step) =
    let
      val start = !cell
      val (result, rest) = step start
    in
      if Atomic.replace (cell, start, rest) then result else advance (stream, step)
    end

  fun input stream = advance (stream, StreamIO.input)
  fun inputN (stream, count) = advance (stream, fn start => StreamIO.inputN (start, count))
  fun inputAll stream = advance (stream, StreamIO.inputAll)

  fun input1 (stream as Reading cell) =
    let val start = !cell
    in
      case StreamIO.input1 start of
        SOME (element, rest) =>
          if Atomic.replace (cell, start, rest) then SOME element else input1 stream
      | NONE =>
          if Atomic.replace (cell, start, #2 (StreamIO.input start)) then NONE else input1 stream
    end

  fun canInput (Reading cell, count) = StreamIO.canInput (!cell, count)
  fun endOfStream (Reading cell) = StreamIO.endOfStream (!cell)

  fun lookahead (Reading cell) =
    case StreamIO.input1 (!cell) of
      SOME (element, _) => SOME element
    | NONE => NONE

  fun closeIn (Reading cell) = (StreamIO.closeIn (!cell); cell := exhausted (!cell))

  fun mkOutstream stream = Writing (ref stream)
  fun getOutstream (Writing cell) = (StreamIO.flushOut (!cell); !cell)
  fun setOutstream (Writing cell, stream) = (StreamIO.flushOut (!cell); cell := stream)

  fun output (Writing cell, data) = StreamIO.output (!cell, data)
  fun output1 (Writing cell, element) = StreamIO.output1 (!cell, element)
  fun flushOut (Writing cell) = StreamIO.flushOut (!cell)
  fun closeOut (Writing cell) = StreamIO.closeOut (!cell)
  fun getPosOut (Writing cell) = StreamIO.getPosOut (!cell)
  fun setPosOut (Writing cell, position) = cell := StreamIO.setPosOut position
end
