signature PRIM_IO =
sig
  type elem
  type vector
  type vector_slice
  type array
  type array_slice
  eqtype pos

  val compare : pos * pos -> order

  datatype reader = RD of
    {name : string, chunkSize : int,
     readVec : (int -> vector) option, readArr : (array_slice -> int) option,
     readVecNB : (int -> vector option) option, readArrNB : (array_slice -> int option) option,
     block : (unit -> unit) option, canInput : (unit -> bool) option, avail : unit -> int option,
     getPos : (unit -> pos) option, setPos : (pos -> unit) option,
     endPos : (unit -> pos) option, verifyPos : (unit -> pos) option,
     close : unit -> unit, ioDesc : Descriptor.iodesc option}

  datatype writer = WR of
    {name : string, chunkSize : int,
     writeVec : (vector_slice -> int) option, writeArr : (array_slice -> int) option,
     writeVecNB : (vector_slice -> int option) option,
     writeArrNB : (array_slice -> int option) option,
     block : (unit -> unit) option, canOutput : (unit -> bool) option,
     getPos : (unit -> pos) option, setPos : (pos -> unit) option,
     endPos : (unit -> pos) option, verifyPos : (unit -> pos) option,
     close : unit -> unit, ioDesc : Descriptor.iodesc option}

  val openVector : vector -> reader
  val nullRd : unit -> reader
  val nullWr : unit -> writer
  val augmentReader : reader -> reader
  val augmentWriter : writer -> writer
end

functor PrimIO (
  structure Vector : MONO_VECTOR
  structure VectorSlice : MONO_VECTOR_SLICE
  structure Array : MONO_ARRAY
  structure ArraySlice : MONO_ARRAY_SLICE
  sharing type Vector.elem = VectorSlice.elem = Array.elem = ArraySlice.elem
  sharing type Vector.vector = VectorSlice.vector = Array.vector = ArraySlice.vector
  sharing type VectorSlice.slice = ArraySlice.vector_slice
  sharing type Array.array = ArraySlice.array
  val someElem : Vector.elem
  eqtype pos
  val compare : pos * pos -> order
) : PRIM_IO =
struct
  type elem = Vector.elem
  type vector = Vector.vector
  type vector_slice = VectorSlice.slice
  type array = Array.array
  type array_slice = ArraySlice.slice
  type pos = pos

  val compare = compare

  datatype reader = RD of
    {name : string, chunkSize : int,
     readVec : (int -> vector) option, readArr : (array_slice -> int) option,
     readVecNB : (int -> vector option) option, readArrNB : (array_slice -> int option) option,
     block : (unit -> unit) option, canInput : (unit -> bool) option, avail : unit -> int option,
     getPos : (unit -> pos) option, setPos : (pos -> unit) option,
     endPos : (unit -> pos) option, verifyPos : (unit -> pos) option,
     close : unit -> unit, ioDesc : Descriptor.iodesc option}

  datatype writer = WR of
    {name : string, chunkSize : int,
     writeVec : (vector_slice -> int) option, writeArr : (array_slice -> int) option,
     writeVecNB : (vector_slice -> int option) option,
     writeArrNB : (array_slice -> int option) option,
     block : (unit -> unit) option, canOutput : (unit -> bool) option,
     getPos : (unit -> pos) option, setPos : (pos -> unit) option,
     endPos : (unit -> pos) option, verifyPos : (unit -> pos) option,
     close : unit -> unit, ioDesc : Descriptor.iodesc option}

  (* ---- Making one operation from others. Each is an option, absent if it cannot be made. ---- *)

  fun mapSome _ NONE = NONE
    | mapSome f (SOME x) = SOME (f x)

  fun firstOf [] = NONE
    | firstOf (NONE :: rest) = firstOf rest
    | firstOf (found :: _) = found

  fun blocking (SOME block, SOME attempt) =
        let fun persist x = (block (); case attempt x of SOME result => result | NONE => persist x)
        in SOME persist end
    | blocking _ = NONE

  fun nonblocking (SOME isReady, SOME operation) =
        SOME (fn x => if isReady () then SOME (operation x) else NONE)
    | nonblocking _ = NONE

  (* These take `finish`, to apply the last step to a result that is plain or an option. *)
  fun plainly f x = f x

  fun readVectorBy finish readArray count =
    let val array = Array.array (count, someElem)
    in
      finish (fn got => ArraySlice.vector (ArraySlice.slice (array, 0, SOME got)))
        (readArray (ArraySlice.full array))
    end

  fun readArrayBy finish readVector slice =
    let val (array, start, count) = ArraySlice.base slice
    in
      finish (fn data => (Array.copyVec {src = data, dst = array, di = start}; Vector.length data))
        (readVector count)
    end

  fun writeVectorBy writeArray slice =
    let val array = Array.array (VectorSlice.length slice, someElem)
    in ArraySlice.copyVec {src = slice, dst = array, di = 0}; writeArray (ArraySlice.full array) end

  fun writeArrayBy writeVector slice = writeVector (VectorSlice.full (ArraySlice.vector slice))

  fun augmentReader (RD r) =
    let
      val vector = firstOf [#readVec r, mapSome (readVectorBy plainly) (#readArr r)]
      val array = firstOf [#readArr r, mapSome (readArrayBy plainly) (#readVec r)]
      val vectorNow = firstOf [#readVecNB r, mapSome (readVectorBy mapSome) (#readArrNB r)]
      val arrayNow = firstOf [#readArrNB r, mapSome (readArrayBy mapSome) (#readVecNB r)]
    in
      RD {readVec = firstOf [vector, blocking (#block r, vectorNow)],
          readArr = firstOf [array, blocking (#block r, arrayNow)],
          readVecNB = firstOf [vectorNow, nonblocking (#canInput r, vector)],
          readArrNB = firstOf [arrayNow, nonblocking (#canInput r, array)],
          name = #name r, chunkSize = #chunkSize r, block = #block r, canInput = #canInput r,
          avail = #avail r, getPos = #getPos r, setPos = #setPos r, endPos = #endPos r,
          verifyPos = #verifyPos r, close = #close r, ioDesc = #ioDesc r}
    end

  fun augmentWriter (WR w) =
    let
      val vector = firstOf [#writeVec w, mapSome writeVectorBy (#writeArr w)]
      val array = firstOf [#writeArr w, mapSome writeArrayBy (#writeVec w)]
      val vectorNow = firstOf [#writeVecNB w, mapSome writeVectorBy (#writeArrNB w)]
      val arrayNow = firstOf [#writeArrNB w, mapSome writeArrayBy (#writeVecNB w)]
    in
      WR {writeVec = firstOf [vector, blocking (#block w, vectorNow)],
          writeArr = firstOf [array, blocking (#block w, arrayNow)],
          writeVecNB = firstOf [vectorNow, nonblocking (#canOutput w, vector)],
          writeArrNB = firstOf [arrayNow, nonblocking (#canOutput w, array)],
          name = #name w, chunkSize = #chunkSize w, block = #block w, canOutput = #canOutput w,
          getPos = #getPos w, setPos = #setPos w, endPos = #endPos w, verifyPos = #verifyPos w,
          close = #close w, ioDesc = #ioDesc w}
    end

  (* ---- Readers and writers in memory ---- *)

  fun whileOpen isClosed operation x = if !isClosed then raise IO.ClosedStream else operation x

  fun vectorReader (name, data) =
    let
      val isClosed = ref false
      val used = ref 0
      fun left () = Vector.length data - !used
      fun read most =
        let
          val start = !used
          val available = Vector.length data - start
          val count = if most < 0 then raise Size else if most < available then most else available
        in
          if Atomic.replace (used, start, start + count)
          then VectorSlice.vector (VectorSlice.slice (data, start, SOME count))
          else read most
        end
    in
      augmentReader (RD
        {name = name, chunkSize = if left () = 0 then 1 else left (),
         readVec = SOME (whileOpen isClosed read), readArr = NONE, readVecNB = NONE,
         readArrNB = NONE, block = SOME (whileOpen isClosed ignore),
         canInput = SOME (whileOpen isClosed (fn () => true)),
         avail = whileOpen isClosed (SOME o left), getPos = NONE, setPos = NONE, endPos = NONE,
         verifyPos = NONE, close = fn () => isClosed := true, ioDesc = NONE})
    end

  fun openVector data = vectorReader ("<vector>", data)

  fun nullRd () = vectorReader ("<nullRd>", Vector.fromList [])

  fun nullWr () =
    let val isClosed = ref false
    in
      augmentWriter (WR
        {name = "<nullWr>", chunkSize = 1, writeVec = SOME (whileOpen isClosed VectorSlice.length),
         writeArr = SOME (whileOpen isClosed ArraySlice.length), writeVecNB = NONE,
         writeArrNB = NONE, block = SOME (whileOpen isClosed ignore),
         canOutput = SOME (whileOpen isClosed (fn () => true)), getPos = NONE, setPos = NONE,
         endPos = NONE, verifyPos = NONE, close = fn () => isClosed := true, ioDesc = NONE})
    end
end
