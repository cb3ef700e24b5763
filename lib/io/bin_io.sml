signature BIN_IO =
sig
  include IMPERATIVE_IO
    where type StreamIO.vector = Word8Vector.vector
    where type StreamIO.elem = Word8Vector.elem
    where type StreamIO.reader = BinPrimIO.reader
    where type StreamIO.writer = BinPrimIO.writer
    where type StreamIO.pos = BinPrimIO.pos

  val openIn : string -> instream
  val openOut : string -> outstream
  val openAppend : string -> outstream
end

structure BinIO :> BIN_IO =
struct
  structure Input = FileInput (
    structure PrimIO = BinPrimIO
    structure Vector = Word8Vector
    structure VectorSlice = Word8VectorSlice)

  structure Output = FileOutput (
    structure PrimIO = BinPrimIO
    structure Vector = Word8Vector
    structure VectorSlice = Word8VectorSlice
    val arrayBase = Word8ArraySlice.base
    val isNewline = NONE)

  structure StreamIO = struct open BinPrimIO Input Output end

  structure Imperative = ImperativeStreams (
    structure StreamIO = StreamIO
    val exhausted = StreamIO.exhausted)

  open Imperative

  fun openIn name = mkInstream (StreamIO.openIn name)
  fun openOut name = mkOutstream (StreamIO.openOut name)
  fun openAppend name = mkOutstream (StreamIO.openAppend name)
end
