structure OSIO : OS_IO =
struct
  structure D = Descriptor

  type iodesc = D.iodesc

  fun hash descriptor = cast (D.serial descriptor) : word
  fun compare (left, right) = Int.compare (D.serial left, D.serial right)

  type iodesc_kind = D.kind

  fun kind descriptor = #1 (D.status descriptor)

  structure Kind =
  struct
    val file = D.Regular
    val dir = D.Directory
    val symlink = D.Link
    val tty = D.Terminal
    val pipe = D.Pipe
    val socket = D.Socket
    val device = D.Device
  end

  (* The events are in the order of `allEvents`, so that equal requests are equal values. *)
  type poll_desc = iodesc * D.event list
  type poll_info = {request : poll_desc, happened : D.event list}

  exception Poll

  val allEvents = [D.Input, D.Output, D.Priority]

  fun has event events = List.exists (fn member => member = event) events

  fun pollDesc descriptor : poll_desc option = SOME (descriptor, [])
  fun pollToIODesc ((descriptor, _) : poll_desc) = descriptor

  fun including event ((descriptor, events) : poll_desc) =
    (descriptor, List.filter (fn candidate => has candidate (event :: events)) allEvents)

  fun pollIn (request : poll_desc) =
    if D.isOutput (#1 request) then raise Poll else including D.Input request

  fun pollOut (request : poll_desc) =
    if D.isOutput (#1 request) then including D.Output request else raise Poll

  val pollPri = including D.Priority

  fun examine (request as (descriptor, events)) =
    case List.filter (fn event => D.isReady (descriptor, event)) events of
      [] => NONE
    | happened => SOME {request = request, happened = happened}

  (* It sleeps between looks, which lets other threads run and the host interrupt. *)
  fun poll (requests, timeout) =
    let
      val deadline = Option.map (fn time => Time.+ (Clock.steady (), time)) timeout
      fun isLate () = case deadline of SOME time => Time.>= (Clock.steady (), time) | NONE => false
      fun look () =
        case List.mapPartial examine requests of
          [] => if isLate () then [] else (Sleep.sleep (Time.fromMilliseconds 2); look ())
        | found => found
    in
      (* Even a request for no event is refused if its file is closed. *)
      app (ignore o kind o pollToIODesc) requests;
      look ()
    end

  fun isIn (info : poll_info) = has D.Input (#happened info)
  fun isOut (info : poll_info) = has D.Output (#happened info)
  fun isPri (info : poll_info) = has D.Priority (#happened info)
  fun infoToPollDesc (info : poll_info) = #request info
end
