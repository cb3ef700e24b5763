signature TEXT_STREAM_IO =
sig
  include STREAM_IO where type vector = string where type elem = char

  val inputLine : instream -> (string * instream) option
  val outputSubstr : outstream * substring -> unit
end

(* To include IMPERATIVE_IO would not give StreamIO its richer signature. *)
signature TEXT_IO =
sig
  structure StreamIO : TEXT_STREAM_IO
    where type reader = TextPrimIO.reader
    where type writer = TextPrimIO.writer
    where type pos = TextPrimIO.pos

  include IMPERATIVE_OPERATIONS where type vector = StreamIO.vector where type elem = StreamIO.elem

  val mkInstream : StreamIO.instream -> instream
  val getInstream : instream -> StreamIO.instream
  val setInstream : instream * StreamIO.instream -> unit
  val mkOutstream : StreamIO.outstream -> outstream
  val getOutstream : outstream -> StreamIO.outstream
  val setOutstream : outstream * StreamIO.outstream -> unit
  val getPosOut : outstream -> StreamIO.out_pos
  val setPosOut : outstream * StreamIO.out_pos -> unit

  val inputLine : instream -> string option
  val outputSubstr : outstream * substring -> unit

  val openIn : string -> instream
  val openOut : string -> outstream
  val openAppend : string -> outstream
  val openString : string -> instream

  val stdIn : instream
  val stdOut : outstream
  val stdErr : outstream

  val print : string -> unit

  val scanStream :
    ((char, StreamIO.instream) StringCvt.reader -> ('a, StreamIO.instream) StringCvt.reader)
    -> instream -> 'a option
end
