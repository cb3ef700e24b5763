(* Streams of bytes, as characters or as words, that can also be opened on files. *)
functor FileStreams (
  structure PrimIO : PRIM_IO where type pos = int
  structure Vector : MONO_VECTOR where type elem = PrimIO.elem where type vector = PrimIO.vector
  structure VectorSlice : MONO_VECTOR_SLICE
    where type vector = PrimIO.vector where type slice = PrimIO.vector_slice
  val arrayBase : PrimIO.array_slice -> PrimIO.array * int * int
  val isNewline : (PrimIO.elem -> bool) option
) =
struct
  local
    structure Input = InputStreams (
      structure PrimIO = PrimIO
      structure Vector = Vector
      structure VectorSlice = VectorSlice
      val advance = SOME (fn (position, count) => position + count : int))

    structure Output = OutputStreams (
      structure PrimIO = PrimIO
      structure Vector = Vector
      structure VectorSlice = VectorSlice
      val isNewline = isNewline)

    structure D = Descriptor

    val chunkSize = 16384

    fun kindOf descriptor = #1 (D.status descriptor) handle Console.SysErr _ => D.Device

    fun guarded isClosed operation =
      SOME (fn argument => if !isClosed then raise IO.ClosedStream else operation argument)

    (* The parts that readers and writers share. *)
    fun common (descriptor, isSeekable) =
      let
        val isClosed = ref false
        fun seeking operation = if isSeekable then guarded isClosed operation else NONE
      in
        {isClosed = isClosed,
         getPos = seeking (fn () => D.position descriptor),
         setPos = seeking (fn position => D.seek (descriptor, position)),
         endPos = seeking (fn () => #2 (D.status descriptor)),
         close = fn () => (isClosed := true; D.close descriptor)}
      end

    fun reader (name, descriptor) =
      let
        val isSeekable = kindOf descriptor = D.Regular
        val {isClosed, getPos, setPos, endPos, close} = common (descriptor, isSeekable)
        fun read most : Vector.vector = OSError.persist (fn () => D.tryRead (descriptor, most))
        fun isReady () = D.isReady (descriptor, D.Input)
        fun avail () =
          case (getPos, endPos) of
            (SOME here, SOME stop) =>
              let val left = stop () - here () in SOME (if left > 0 then left else 0) end
          | _ => NONE
      in
        PrimIO.augmentReader (PrimIO.RD
          {name = name, chunkSize = chunkSize, readVec = guarded isClosed read, readArr = NONE,
           readVecNB = NONE, readArrNB = NONE, block = NONE, canInput = guarded isClosed isReady,
           avail = avail, getPos = getPos, setPos = setPos, endPos = endPos, verifyPos = getPos,
           close = close, ioDesc = SOME descriptor})
      end

    fun writer (name, descriptor, isSeekable) =
      let
        val {isClosed, getPos, setPos, endPos, close} = common (descriptor, isSeekable)
        fun write (bytes, start, count) =
          (D.write (descriptor, bytes, start, count); D.flush descriptor; count)
        fun isReady () = D.isReady (descriptor, D.Output)
      in
        PrimIO.augmentWriter (PrimIO.WR
          {name = name, chunkSize = chunkSize,
           writeVec = guarded isClosed (write o VectorSlice.base),
           writeArr = guarded isClosed (write o arrayBase), writeVecNB = NONE, writeArrNB = NONE,
           block = NONE, canOutput = guarded isClosed isReady, getPos = getPos, setPos = setPos,
           endPos = endPos, verifyPos = getPos, close = close, ioDesc = SOME descriptor})
      end

    fun openPath (name, purpose, function) =
      D.openPath (name, purpose)
      handle cause => raise IO.Io {name = name, function = function, cause = cause}
  in
    open Input Output

    type elem = PrimIO.elem
    type vector = PrimIO.vector
    type reader = PrimIO.reader
    type writer = PrimIO.writer
    type pos = int

    fun readFrom (name, descriptor) =
      make (reader (name, descriptor), empty, SOME (fn () => D.tryRead (descriptor, chunkSize)))

    fun writeTo (name, descriptor, isSeekable, mode) =
      withBuffer (writer (name, descriptor, isSeekable),
                  {add = fn data => D.write (descriptor, data, 0, Vector.length data),
                   add1 = fn byte => D.writeByte (descriptor, byte),
                   flush = fn () => D.flush descriptor,
                   drain = fn () => D.flush descriptor},
                  mode)

    fun usualMode descriptor = if kindOf descriptor = D.Terminal then IO.LINE_BUF else IO.BLOCK_BUF

    fun openIn name = readFrom (name, openPath (name, D.Read, "openIn"))

    fun openFor (purpose, function) name =
      let val descriptor = openPath (name, purpose, function)
      in writeTo (name, descriptor, kindOf descriptor = D.Regular, usualMode descriptor) end

    val openOut = openFor (D.Write, "openOut")
    val openAppend = openFor (D.Append, "openAppend")
  end
end
