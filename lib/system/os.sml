structure OS :> OS
  where type syserror = Console.syserror
  where type IO.iodesc = Descriptor.iodesc
  where type Process.status = int =
struct
  structure FileSys = OSFileSys
  structure IO = OSIO
  structure Path = OSPath
  structure Process = OSProcess

  type syserror = Console.syserror

  exception SysErr = Console.SysErr

  (* An error that has no name of its own is called by this and its number. *)
  val unnamed = "error"

  fun errorName (error as Console.Errno code) =
    case OSError.name error of "" => unnamed ^ Int.toString code | name => name

  val errorMsg = OSError.message

  fun syserror name =
    case (OSError.named name, String.isPrefix unnamed name) of
      (NONE, true) =>
        (case Int.fromString (String.extract (name, size unnamed, NONE)) handle Overflow => NONE of
           SOME code => Option.filter (fn error => errorName error = name) (Console.Errno code)
         | NONE => NONE)
    | (found, _) => found
end
