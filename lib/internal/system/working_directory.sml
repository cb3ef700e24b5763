(* Each machine has its own working directory, since the process's belongs to the host. *)
structure WorkingDirectory =
struct
  (* Absolute; or "", until a script changes it, for the process's. *)
  val path = ref ""

  fun resolve name =
    case !path of
      "" => name
    | directory =>
        if name = "" orelse (_prim "bytes_sub" : string * int -> char) (name, 0) = #"/" then name
        else directory ^ "/" ^ name
end
