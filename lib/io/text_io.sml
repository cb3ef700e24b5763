(* The halves of StreamIO have a file each, since checking needs memory for a whole file at once. *)
structure TextIO :> TEXT_IO =
struct
  structure StreamIO = struct open TextPrimIO TextInput TextOutput end

  structure Imperative = ImperativeStreams (
    structure StreamIO = StreamIO
    val exhausted = StreamIO.exhausted)

  open Imperative

  fun inputLine stream =
    advance (stream, fn start =>
      case StreamIO.inputLine start of
        SOME (line, rest) => (SOME line, rest)
      | NONE => (NONE, #2 (StreamIO.input start)))

  fun outputSubstr (Writing cell, text) = StreamIO.outputSubstr (!cell, text)

  fun scanStream scanner stream =
    case scanner StreamIO.input1 (getInstream stream) of
      SOME (result, rest) => (setInstream (stream, rest); SOME result)
    | NONE => NONE

  fun openIn name = mkInstream (StreamIO.openIn name)
  fun openOut name = mkOutstream (StreamIO.openOut name)
  fun openAppend name = mkOutstream (StreamIO.openAppend name)
  fun openString text = mkInstream (StreamIO.mkInstream (TextPrimIO.nullRd (), text))

  val stdIn = mkInstream (StreamIO.readFrom ("<stdIn>", Descriptor.standard 0))

  fun printTo stream text = (output (stream, text); flushOut stream)

  (* Once a program has named it, it may be redirected or closed, so `print` must go through it. *)
  val stdOut =
    let
      val descriptor = Descriptor.standard 1
      val stream =
        mkOutstream (StreamIO.writeTo ("<stdOut>", descriptor, false, Device.usualMode descriptor))
    in
      Console.printer := printTo stream; stream
    end

  val stdErr = mkOutstream (StreamIO.writeTo ("<stdErr>", Descriptor.standard 2, false, IO.NO_BUF))

  fun print text = printTo stdOut text
end
