(* The output half of StreamIO, TextIO.StreamIO and BinIO.StreamIO. *)
functor OutputStreams (
  structure PrimIO : PRIM_IO
  structure Vector : MONO_VECTOR where type elem = PrimIO.elem where type vector = PrimIO.vector
  structure VectorSlice : MONO_VECTOR_SLICE
    where type vector = PrimIO.vector where type slice = PrimIO.vector_slice
  (* NONE if the elements are not text, which makes LINE_BUF the same as BLOCK_BUF. *)
  val isNewline : (PrimIO.elem -> bool) option
  (* What a stream may write to in place of a writer. Few programs ask for the writer of a file, and
     the others need not compile it. *)
  type device
  val writerFor : device -> PrimIO.writer
) =
struct
  (* What stands between a stream and its writer. `flush` may leave the work to another thread that
     is already at it; `drain` does not. *)
  type buffer = {add : Vector.vector -> unit, add1 : Vector.elem -> unit,
                 flush : unit -> unit, drain : unit -> unit}

  datatype phase = Open | Terminated | Finished

  datatype target = Writer of PrimIO.writer | Device of device

  datatype outstream =
    Out of {name : string, target : target, close : unit -> unit, buffer : buffer,
            mode : IO.buffer_mode ref, phase : phase ref}

  datatype out_pos = Position of outstream * PrimIO.pos

  fun withBuffer (name, target, close, buffer, mode) =
    Out {name = name, target = target, close = close, buffer = buffer, mode = ref mode,
         phase = ref Open}

  fun writerOf (Out {target = Writer writer, ...}) = writer
    | writerOf (Out {target = Device device, ...}) = writerFor device

  fun writeAll (PrimIO.WR {writeVec = SOME write, ...}, data) =
        let
          fun from start =
            if start >= Vector.length data then ()
            else from (start + write (VectorSlice.slice (data, start, NONE)))
        in
          from 0
        end
    | writeAll _ = raise IO.BlockingNotSupported

  (* A buffer for any writer. To keep the output in order, only one root at a time is `writing`,
     and it goes on until nothing is pending. The end of the run writes what is left. *)
  fun newBuffer (writer as PrimIO.WR {name, chunkSize, ...}) : buffer =
    let
      val pending = ref []
      val size = ref 0
      val writing = ref NONE

      (* The run that will do `lastStep`, which keeps the writer alive only while there is need. *)
      val watcher = ref NONE
      val lastStep = ref ignore

      fun drain () =
        (Atomic.enter ();
         case !pending of
           [] => (writing := NONE; lastStep := ignore; Atomic.leave ())
         | pieces =>
             (pending := [];
              size := 0;
              Atomic.leave ();
              writeAll (writer, Vector.concat (rev pieces))
                handle cause => (writing := NONE; raise cause);
              drain ()))

      (* The same root can be here again if the writer left by a throw. *)
      fun flush () =
        let val me = SOME (Control.currentRoot ())
        in
          if Atomic.replace (writing, NONE, me) orelse !writing = me then drain () else ()
        end

      (* At the end of a run, no handler is left to see an exception. *)
      fun report cause =
        (_prim "file_lost" : string * string -> unit)
          (name, case cause of Console.SysErr (reason, _) => reason | _ => "its writer failed")

      fun watch run =
        if Atomic.exchange (watcher, run) = run then ()
        else Exit.register (fn () => (watcher := NONE; !lastStep () handle cause => report cause))

      fun add data =
        (Atomic.enter ();
         pending := data :: !pending;
         size := !size + Vector.length data;
         lastStep := drain;
         Atomic.leave ();
         if !size >= chunkSize then flush () else watch (SOME (Control.run ())))
    in
      {add = add, add1 = fn element => add (Vector.fromList [element]), flush = flush,
       drain = drain}
    end

  fun mkOutstream (writer as PrimIO.WR {name, close, ...}, mode) =
    withBuffer (name, Writer writer, close, newBuffer (PrimIO.augmentWriter writer), mode)

  fun fail (Out {name, ...}, function, cause) =
    raise IO.Io {name = name, function = function, cause = cause}

  fun output (stream as Out {buffer = {add, flush, ...}, mode, phase, ...}, data) =
    (if !phase = Open then add data else raise IO.ClosedStream;
     case (!mode, isNewline) of
       (IO.NO_BUF, _) => flush ()
     | (IO.LINE_BUF, SOME test) => if Vector.exists test data then flush () else ()
     | _ => ())
    handle cause => fail (stream, "output", cause)

  fun output1 (stream as Out {buffer = {add1, flush, ...}, mode, phase, ...}, element) =
    (if !phase = Open then add1 element else raise IO.ClosedStream;
     case (!mode, isNewline) of
       (IO.NO_BUF, _) => flush ()
     | (IO.LINE_BUF, SOME test) => if test element then flush () else ()
     | _ => ())
    handle cause => fail (stream, "output1", cause)

  fun whileOpen (stream as Out {phase, ...}, function, action) =
    if !phase = Open then action () handle cause => fail (stream, function, cause) else ()

  fun flushOut (stream as Out {buffer, ...}) = whileOpen (stream, "flushOut", #flush buffer)

  fun drainFor (stream as Out {buffer, ...}, function) = whileOpen (stream, function, #drain buffer)

  (* A stream that cannot be flushed stays open. *)
  fun closeOut (stream as Out {close, phase, ...}) =
    (drainFor (stream, "closeOut");
     if Atomic.exchange (phase, Finished) = Finished then ()
     else close () handle cause => fail (stream, "closeOut", cause))

  fun getBufferMode (Out {mode, ...}) = !mode

  fun setBufferMode (stream as Out {mode, ...}, newMode) =
    (if newMode = IO.NO_BUF then drainFor (stream, "setBufferMode") else (); mode := newMode)

  fun getWriter (stream as Out {mode, phase, ...}) =
    (drainFor (stream, "getWriter");
     if Atomic.replace (phase, Open, Terminated) orelse !phase = Terminated
     then (writerOf stream, !mode)
     else fail (stream, "getWriter", IO.ClosedStream))

  (* Flushes, and applies one of the writer's operations on positions. *)
  fun randomAccess (stream as Out {phase, ...}, function, operation, argument) =
    (drainFor (stream, function);
     (case (!phase, operation) of
        (Open, SOME apply) => apply argument
      | (Open, NONE) => raise IO.RandomAccessNotSupported
      | _ => raise IO.ClosedStream)
     handle cause => fail (stream, function, cause))

  fun getPosOut stream =
    let val PrimIO.WR {getPos, ...} = writerOf stream
    in Position (stream, randomAccess (stream, "getPosOut", getPos, ())) end

  fun setPosOut (Position (stream, position)) =
    let val PrimIO.WR {setPos, ...} = writerOf stream
    in randomAccess (stream, "setPosOut", setPos, position) : unit; stream end

  fun filePosOut (Position (_, position)) = position
end
