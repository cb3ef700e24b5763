(* At top level, so that its name in messages mentions no structure that users cannot see. *)
datatype syserror = Errno of int

(* All that `print` needs, so that a script which only prints does not load TextIO. *)
structure Console =
struct
  datatype syserror = datatype syserror

  exception SysErr of string * syserror option
  exception Io of {name : string, function : string, cause : exn}

  local
    val write = _prim "console_print" : string -> bool

    fun direct text =
      if write text then ()
      else raise Io {name = "<stdOut>", function = "output", cause = SysErr ("cannot write", NONE)}
  in
    (* TextIO puts its own function here, since its stdOut can be redirected or closed. Both write
       to the same buffer, the host's, so their output stays in order. *)
    val printer = ref direct
  end
end
