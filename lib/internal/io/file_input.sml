(* Input streams of bytes, as characters or as words, that can also be opened on files. *)
functor FileInput (
  structure PrimIO : PRIM_IO where type pos = int
  structure Vector : MONO_VECTOR where type elem = PrimIO.elem where type vector = PrimIO.vector
  structure VectorSlice : MONO_VECTOR_SLICE where type vector = PrimIO.vector
) =
struct
  structure Streams = InputStreams (
    structure PrimIO = PrimIO
    structure Vector = Vector
    structure VectorSlice = VectorSlice
    val advance = SOME (fn (position, count) => position + count : int))

  open Streams

  fun fileReader (name, descriptor) =
    let
      val {isClosed, getPos, setPos, endPos, verifyPos, avail, close} =
        Device.readerOperations descriptor
      fun read most : Vector.vector =
        OSError.persist (fn () => Descriptor.tryRead (descriptor, most))
      fun isReady () = Descriptor.isReady (descriptor, Descriptor.Input)
    in
      PrimIO.augmentReader (PrimIO.RD
        {name = name, chunkSize = Device.chunkSize, readVec = Device.guarded isClosed read,
         readArr = NONE, readVecNB = NONE, readArrNB = NONE, block = NONE,
         canInput = Device.guarded isClosed isReady, avail = avail, getPos = getPos,
         setPos = setPos, endPos = endPos, verifyPos = verifyPos, close = close,
         ioDesc = SOME descriptor})
    end

  fun readFrom (name, descriptor) =
    make (fileReader (name, descriptor), empty,
          SOME (fn () => Descriptor.tryRead (descriptor, Device.chunkSize)))

  fun openIn name = readFrom (name, Device.openPath (name, Descriptor.Read, "openIn"))
end
