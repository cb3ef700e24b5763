signature COMMAND_LINE =
sig
  val name : unit -> string
  val arguments : unit -> string list
end

structure CommandLine : COMMAND_LINE =
struct
  val words = _prim "process_command_line" : unit -> string list

  fun name () = case words () of [] => "minml" | first :: _ => first
  fun arguments () = case words () of [] => [] | _ :: rest => rest
end
