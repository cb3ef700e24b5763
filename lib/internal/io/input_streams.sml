(* The input half of StreamIO, TextIO.StreamIO and BinIO.StreamIO. *)
functor InputStreams (
  structure PrimIO : PRIM_IO
  structure Vector : MONO_VECTOR where type elem = PrimIO.elem where type vector = PrimIO.vector
  structure VectorSlice : MONO_VECTOR_SLICE where type vector = PrimIO.vector
  (* The position so many elements further on, where that is a matter of arithmetic. *)
  val advance : (PrimIO.pos * int -> PrimIO.pos) option
) =
struct
  (* What has been read is a chain of chunks, which only grows at its tail. *)
  datatype chunk =
    Chunk of {data : Vector.vector, start : PrimIO.pos option, next : link ref, source : source}
  and link =
    Unread
  | More of chunk
  | End of chunk (* an end of stream, and the empty chunk after it *)
  and state = Active | Truncated | Closed
  and source =
    Source of {reader : PrimIO.reader, augmented : PrimIO.reader, state : state ref,
               tail : link ref ref, attempt : (unit -> Vector.vector OSError.outcome) option}

  datatype instream = In of chunk * int

  val empty = Vector.fromList []

  fun part (data, start, stop) =
    if start = 0 andalso stop = Vector.length data then data
    else VectorSlice.vector (VectorSlice.slice (data, start, SOME (stop - start)))

  fun join [only] = only
    | join pieces = Vector.concat (rev pieces)

  fun fail (Source {reader = PrimIO.RD {name, ...}, ...}, function, cause) =
    raise IO.Io {name = name, function = function, cause = cause}

  fun position (PrimIO.RD {getPos = SOME get, setPos = SOME _, ...}) =
        (SOME (get ()) handle _ => NONE)
    | position _ = NONE

  (* `attempt` is a primitive that reads what the reader would. Since it can run in an atomic
     section, threads that share the stream cannot put its chunks out of order. *)
  fun make (reader, data, attempt) =
    let
      val next = ref Unread
      val source = Source {reader = reader, augmented = PrimIO.augmentReader reader,
                           state = ref Active, tail = ref next, attempt = attempt}
      val start =
        case (position reader, Vector.length data, advance) of
          (here, 0, _) => here
        | (SOME here, count, SOME add) => SOME (add (here, ~count))
        | _ => NONE
    in
      In (Chunk {data = data, start = start, next = next, source = source}, 0)
    end

  fun mkInstream (reader, data) = make (reader, data, NONE)

  (* In an atomic section, which this ends. *)
  fun attach (source as Source {tail, ...}, data, start) =
    let
      val next = ref Unread
      val chunk = Chunk {data = data, start = start, next = next, source = source}
    in
      !tail := (if Vector.length data = 0 then End chunk else More chunk);
      tail := next;
      Atomic.leave ()
    end

  fun chunkSize (PrimIO.RD {chunkSize, ...}) = if chunkSize > 0 then chunkSize else 1

  fun readChunk (source as Source {reader, augmented, attempt, ...}, next) =
    let val start = position reader
    in
      case (attempt, augmented) of
        (SOME read, _) =>
          (Atomic.enter ();
           case !next of
             Unread =>
               let val outcome = read ()
               in
                 if OSError.failed outcome then
                   (Atomic.leave ();
                    if OSError.wasInterrupted outcome then ()
                    else raise OSError.toException outcome)
                 else attach (source, OSError.value outcome, start)
               end
           | _ => Atomic.leave ())
      | (NONE, PrimIO.RD {readVec = SOME read, ...}) =>
          let val data = read (chunkSize reader)
          in Atomic.enter (); attach (source, data, start) end
      | _ => raise IO.BlockingNotSupported
    end

  (* What follows the chunk, waiting for it if need be. Unread means that nothing ever will. *)
  fun following (chunk as Chunk {next, source as Source {state, ...}, ...}, function) =
    case (!next, !state) of
      (Unread, Active) =>
        (readChunk (source, next) handle cause => fail (source, function, cause);
         following (chunk, function))
    | (link, _) => link

  fun input (stream as In (chunk as Chunk {data, ...}, index)) =
    if index < Vector.length data
    then (part (data, index, Vector.length data), In (chunk, Vector.length data))
    else
      case following (chunk, "input") of
        More next => input (In (next, 0))
      | End next => (empty, In (next, 0))
      | Unread => (empty, stream)

  fun input1 (In (chunk as Chunk {data, ...}, index)) =
    if index < Vector.length data then SOME (Vector.sub (data, index), In (chunk, index + 1))
    else
      case following (chunk, "input1") of
        More next => input1 (In (next, 0))
      | _ => NONE

  (* Takes up to `wanted` elements, and the end of stream if that comes first. *)
  fun gather (In (chunk as Chunk {data, ...}, index), wanted, pieces, function) =
    let val length = Vector.length data
    in
      if wanted <= length - index
      then (join (part (data, index, index + wanted) :: pieces), In (chunk, index + wanted))
      else
        let val pieces = if index = length then pieces else part (data, index, length) :: pieces
        in
          case following (chunk, function) of
            More next => gather (In (next, 0), wanted - (length - index), pieces, function)
          | End next => (join pieces, In (next, 0))
          | Unread => (join pieces, In (chunk, length))
        end
    end

  fun inputN (stream, count) =
    if count < 0 then raise Size else gather (stream, count, [], "inputN")

  fun inputAll stream = gather (stream, Vector.maxLen + 1, [], "inputAll")

  fun endOfStream (In (chunk as Chunk {data, ...}, index)) =
    index = Vector.length data andalso
    (case following (chunk, "endOfStream") of More _ => false | _ => true)

  (* Reads another chunk if that takes no waiting. *)
  fun readIfReady (source as Source {reader, augmented, attempt, ...}, next) =
    case (attempt, augmented) of
      (SOME _, PrimIO.RD {canInput = SOME isReady, ...}) =>
        isReady () andalso (readChunk (source, next); true)
    | (_, PrimIO.RD {readVecNB = SOME read, ...}) =>
        let val start = position reader
        in
          case read (chunkSize reader) of
            SOME data => (Atomic.enter (); attach (source, data, start); true)
          | NONE => false
        end
    | _ => raise IO.NonblockingNotSupported

  fun canInput (stream, wanted) =
    let
      fun count (stream as In (Chunk {data, next, source as Source {state, ...}, ...}, index),
                 earlier) =
        let val found = earlier + Vector.length data - index
        in
          if found >= wanted then SOME wanted
          else
            case (!next, !state) of
              (More chunk, _) => count (In (chunk, 0), found)
            | (Unread, Active) =>
                if readIfReady (source, next)
                   handle cause => found = 0 andalso fail (source, "canInput", cause)
                then count (stream, earlier)
                else if found = 0 then NONE
                else SOME found
            | _ => SOME found
        end
    in
      if wanted < 0 then raise Size else count (stream, 0)
    end

  fun closeIn (In (Chunk {source as Source {reader = PrimIO.RD reader, state, ...}, ...}, _)) =
    case Atomic.exchange (state, Closed) of
      Closed => ()
    | _ => #close reader () handle cause => fail (source, "closeIn", cause)

  (* The stream after all that has been read. *)
  fun exhausted (In (chunk as Chunk {data, next, ...}, _)) =
    case !next of
      More later => exhausted (In (later, 0))
    | End later => exhausted (In (later, 0))
    | Unread => In (chunk, Vector.length data)

  fun getReader (stream as In (Chunk {source as Source {reader, state, ...}, ...}, _)) =
    let
      fun buffered (In (Chunk {data, next, ...}, index), pieces) =
        let val pieces = part (data, index, Vector.length data) :: pieces
        in
          case !next of
            More chunk => buffered (In (chunk, 0), pieces)
          | _ => join pieces
        end
    in
      if Atomic.replace (state, Active, Truncated) then (reader, buffered (stream, []))
      else fail (source, "getReader", IO.ClosedStream)
    end

  (* Without arithmetic on positions, the elements before the index are read again. *)
  fun positionWithin (PrimIO.RD {getPos = SOME get, setPos = SOME set, readVec = SOME read, ...},
                      start, index) =
        let
          val saved = get ()
          fun skip 0 = ()
            | skip count = case Vector.length (read count) of 0 => () | got => skip (count - got)
        in
          set start; skip index; get () before set saved
        end
    | positionWithin _ = raise IO.RandomAccessNotSupported

  fun filePosIn (In (Chunk {data, start, next, source as Source {augmented, state, ...}}, index)) =
    (case (!state, start, advance) of
       (Active, SOME start, SOME add) => add (start, index)
     | (Active, SOME start, NONE) =>
         if index = 0 then start else positionWithin (augmented, start, index)
     | (Active, NONE, _) =>
         (case (index = Vector.length data, !next, position augmented) of
            (true, Unread, SOME here) => here
          | (true, More (Chunk {start = SOME here, ...}), _) => here
          | (true, End (Chunk {start = SOME here, ...}), _) => here
          | _ => raise IO.RandomAccessNotSupported)
     | _ => raise IO.ClosedStream)
    handle cause => fail (source, "filePosIn", cause)
end
