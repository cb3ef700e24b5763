(* The failures of system primitives, which src/prims/system.h describes. *)
structure OSError =
struct
  (* What such a primitive returns: a value, or a failure in its place. *)
  datatype 'a outcome = Outcome of unit ref

  local
    val text = _prim "error_text" : int * bool -> string
    val code = _prim "error_code" : string -> int
    val retry = 10002 (* ERROR_RETRY *)

    fun number (outcome : 'a outcome) : int = cast outcome
  in
    (* "" for a code that is not listed. *)
    fun name (Console.Errno code) = text (code, false)

    fun message (Console.Errno code) = case text (code, true) of "" => "System error" | text => text

    fun named name = case code name of 0 => NONE | code => SOME (Console.Errno code)

    fun failed outcome =
      (_prim "is_immediate" : 'a outcome -> bool) outcome andalso number outcome < 0

    fun wasInterrupted outcome = failed outcome andalso number outcome = ~retry

    fun sysErr error = Console.SysErr (message error, SOME error)

    fun toException outcome = sysErr (Console.Errno (~ (number outcome)))

    fun value (outcome : 'a outcome) : 'a = cast outcome

    fun check outcome = if failed outcome then raise toException outcome else value outcome

    (* For a primitive that may block: it gives up when the run must pause, and goes on here. *)
    fun persist attempt =
      let val outcome = attempt ()
      in if wasInterrupted outcome then persist attempt else check outcome end
  end
end
