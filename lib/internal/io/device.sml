(* What the readers and writers of files have in common, whatever their elements are. *)
structure Device =
struct
  val chunkSize = 16384

  (* What a pipe that is ready takes without waiting: the least PIPE_BUF that POSIX allows. *)
  val pipeRoom = 512

  fun openPath (name, purpose, function) =
    Descriptor.openPath (name, purpose)
    handle cause => raise IO.Io {name = name, function = function, cause = cause}

  (* A standard stream may be closed, or not allowed. *)
  fun kindOf descriptor =
    #1 (Descriptor.status descriptor) handle Console.SysErr _ => Descriptor.Device

  fun usualMode descriptor =
    if kindOf descriptor = Descriptor.Terminal then IO.LINE_BUF else IO.BLOCK_BUF

  fun isRegular descriptor = kindOf descriptor = Descriptor.Regular

  fun guarded isClosed operation =
    SOME (fn argument => if !isClosed then raise IO.ClosedStream else operation argument)

  fun positioning (descriptor, isSeekable, isClosed) =
    let fun seeking operation = if isSeekable then guarded isClosed operation else NONE
    in
      {getPos = seeking (fn () => Descriptor.position descriptor),
       setPos = seeking (fn position => Descriptor.seek (descriptor, position)),
       endPos = seeking (fn () => #2 (Descriptor.status descriptor))}
    end

  fun close (descriptor, isClosed) = (isClosed := true; Descriptor.close descriptor)

  (* A reader also says how much is left, and still knows its position once it is closed. *)
  fun readerOperations descriptor =
    let
      val isSeekable = isRegular descriptor
      val isClosed = ref false
      val {getPos, setPos, endPos} = positioning (descriptor, isSeekable, isClosed)
      val lastKnown = ref 0
      fun here () =
        (if !isClosed then () else lastKnown := Descriptor.position descriptor; !lastKnown)
      fun left () =
        let val count = #2 (Descriptor.status descriptor) - here ()
        in if count > 0 then count else 0 end
    in
      {isClosed = isClosed, getPos = if isSeekable then SOME here else NONE, setPos = setPos,
       endPos = endPos, verifyPos = getPos,
       avail = fn () =>
         if !isClosed then raise IO.ClosedStream else if isSeekable then SOME (left ()) else NONE,
       close = fn () =>
         (ignore (here ()) handle Console.SysErr _ => (); close (descriptor, isClosed))}
    end
end
