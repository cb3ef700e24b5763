signature IMPERATIVE_IO =
sig
  structure StreamIO : STREAM_IO

  include IMPERATIVE_OPERATIONS where type vector = StreamIO.vector where type elem = StreamIO.elem

  val mkInstream : StreamIO.instream -> instream
  val getInstream : instream -> StreamIO.instream
  val setInstream : instream * StreamIO.instream -> unit
  val mkOutstream : StreamIO.outstream -> outstream
  val getOutstream : outstream -> StreamIO.outstream
  val setOutstream : outstream * StreamIO.outstream -> unit
  val getPosOut : outstream -> StreamIO.out_pos
  val setPosOut : outstream * StreamIO.out_pos -> unit
end

functor ImperativeIO (
  structure StreamIO : STREAM_IO
  structure Vector : MONO_VECTOR
  structure Array : MONO_ARRAY
  sharing type StreamIO.elem = Vector.elem = Array.elem
  sharing type StreamIO.vector = Vector.vector = Array.vector
) : IMPERATIVE_IO =
struct
  structure StreamIO = StreamIO

  (* STREAM_IO cannot tell whether an end of stream is the last, so this stops at the first. *)
  fun exhausted stream =
    if StreamIO.endOfStream stream then stream else exhausted (#2 (StreamIO.input stream))

  structure Imperative = ImperativeStreams (
    structure StreamIO = StreamIO
    val exhausted = exhausted)

  open Imperative
end
