structure TextIO :> TEXT_IO =
struct
  structure StreamIO =
  struct
    structure Streams = FileStreams (
      structure PrimIO = TextPrimIO
      structure Vector = CharVector
      structure VectorSlice = CharVectorSlice
      val arrayBase = CharArraySlice.base
      val isNewline = SOME (fn character => character = #"\n"))

    open Streams

    (* The index after the next newline, or ~1. *)
    fun lineEnd (data, index) =
      if index = CharVector.length data then ~1
      else if CharVector.sub (data, index) = #"\n" then index + 1
      else lineEnd (data, index + 1)

    (* A last line without a newline gets one, and the end of stream is still to be read. *)
    fun gatherLine (In (chunk as Chunk {data, ...}, index), pieces) =
      case lineEnd (data, index) of
        ~1 =>
          let
            val length = CharVector.length data
            val pieces = if index = length then pieces else part (data, index, length) :: pieces
          in
            case (following (chunk, "inputLine"), pieces) of
              (More next, _) => gatherLine (In (next, 0), pieces)
            | (_, []) => NONE
            | _ => SOME (join ("\n" :: pieces), In (chunk, length))
          end
      | stop => SOME (join (part (data, index, stop) :: pieces), In (chunk, stop))

    fun inputLine stream = gatherLine (stream, [])

    fun outputSubstr (stream, text) = output (stream, CharVectorSlice.vector text)
  end

  structure Imperative = ImperativeStreams (StreamIO)

  open Imperative

  fun inputLine stream =
    advance (stream, fn start =>
      case StreamIO.inputLine start of
        SOME (line, rest) => (SOME line, rest)
      | NONE => (NONE, #2 (StreamIO.input start)))

  fun outputSubstr (stream, text) = StreamIO.outputSubstr (getOutstream stream, text)

  fun scanStream scanner stream =
    case scanner StreamIO.input1 (getInstream stream) of
      SOME (result, rest) => (setInstream (stream, rest); SOME result)
    | NONE => NONE

  fun openIn name = mkInstream (StreamIO.openIn name)
  fun openOut name = mkOutstream (StreamIO.openOut name)
  fun openAppend name = mkOutstream (StreamIO.openAppend name)
  fun openString text = mkInstream (StreamIO.mkInstream (TextPrimIO.nullRd (), text))

  val stdIn = mkInstream (StreamIO.readFrom ("<stdIn>", Descriptor.standard 0))

  val stdOut =
    let val descriptor = Descriptor.standard 1
    in mkOutstream (StreamIO.writeTo ("<stdOut>", descriptor, false, StreamIO.usualMode descriptor))
    end

  val stdErr = mkOutstream (StreamIO.writeTo ("<stdErr>", Descriptor.standard 2, false, IO.NO_BUF))

  fun print text = (output (stdOut, text); flushOut stdOut)

  val () = Console.printer := print
end
