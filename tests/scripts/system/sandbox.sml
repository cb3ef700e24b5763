(* options: --sandbox *)
structure F = OS.FileSys

fun isRefused action =
  (action (); false)
  handle OS.SysErr (message, _) => String.isSubstring "not allowed" message
       | IO.Io {cause = OS.SysErr (message, _), ...} => String.isSubstring "not allowed" message

fun on operation () = ignore (operation "a")

val actions =
  [on TextIO.openIn, on TextIO.openOut, on TextIO.openAppend, on BinIO.openIn, on BinIO.openOut,
   on BinIO.openAppend, on F.openDir, on F.chDir, on F.mkDir, on F.rmDir, on F.isDir, on F.isLink,
   on F.readLink, on F.fullPath, on F.realPath, on F.modTime, on F.fileSize, on F.remove,
   on F.fileId, on (fn a => F.setTime (a, NONE)), on (fn a => F.rename {old = a, new = "b"}),
   on (fn a => F.access (a, [])), ignore o F.getDir, ignore o F.tmpName, on OS.Process.getEnv,
   fn () => ignore (OS.Process.system "true"), fn () => ignore (TextIO.inputLine TextIO.stdIn),
   fn () => ignore (TextIO.canInput (TextIO.stdIn, 1))]

val () = TextIO.print (Int.toString (length (List.filter isRefused actions)) ^ " refused\n")
(* expect: 28 refused *)
