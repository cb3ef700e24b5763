(* Output streams of bytes, as characters or as words, that can also be opened on files. *)
functor FileOutput (
  structure PrimIO : PRIM_IO where type pos = int
  structure Vector : MONO_VECTOR where type elem = PrimIO.elem where type vector = PrimIO.vector
  structure VectorSlice : MONO_VECTOR_SLICE
    where type vector = PrimIO.vector where type slice = PrimIO.vector_slice
  val arrayBase : PrimIO.array_slice -> PrimIO.array * int * int
  val isNewline : (PrimIO.elem -> bool) option
) =
struct
  fun fileWriter (name, descriptor, isSeekable, isClosed) =
    let
      val {getPos, setPos, endPos} = Device.positioning (descriptor, isSeekable, isClosed)
      fun write (bytes, start, count) =
        (Descriptor.write (descriptor, bytes, start, count); Descriptor.flush descriptor; count)
      fun isReady () = Descriptor.isReady (descriptor, Descriptor.Output)
      fun writeNow (bytes, start, count) =
        let val fits = isSeekable orelse count < Device.pipeRoom
        in
          if isReady () then SOME (write (bytes, start, if fits then count else Device.pipeRoom))
          else NONE
        end
      fun guarded operation = Device.guarded isClosed operation
    in
      PrimIO.WR
        {name = name, chunkSize = Device.chunkSize,
         writeVec = guarded (write o VectorSlice.base), writeArr = guarded (write o arrayBase),
         writeVecNB = guarded (writeNow o VectorSlice.base),
         writeArrNB = guarded (writeNow o arrayBase), block = NONE, canOutput = guarded isReady,
         getPos = getPos, setPos = setPos, endPos = endPos, verifyPos = getPos,
         close = fn () => Device.close (descriptor, isClosed), ioDesc = SOME descriptor}
    end

  structure Streams = OutputStreams (
    structure PrimIO = PrimIO
    structure Vector = Vector
    structure VectorSlice = VectorSlice
    val isNewline = isNewline
    type device = string * Descriptor.iodesc * bool * bool ref
    val writerFor = fileWriter)

  open Streams

  fun writeTo (name, descriptor, isSeekable, mode) =
    let
      val isClosed = ref false
      fun flush () = Descriptor.flush descriptor
    in
      withBuffer (name, Device (name, descriptor, isSeekable, isClosed),
                  fn () => Device.close (descriptor, isClosed),
                  {add = fn data => Descriptor.write (descriptor, data, 0, Vector.length data),
                   add1 = fn byte => Descriptor.writeByte (descriptor, byte),
                   flush = flush, drain = flush},
                  mode)
    end

  fun openFor (purpose, function) name =
    let val descriptor = Device.openPath (name, purpose, function)
    in writeTo (name, descriptor, Device.isRegular descriptor, Device.usualMode descriptor) end

  val openOut = openFor (Descriptor.Write, "openOut")
  val openAppend = openFor (Descriptor.Append, "openAppend")
end
