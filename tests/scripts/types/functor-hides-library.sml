(* The library has constructors of these names for itself. They are variables in a functor's body,
 * when it is applied as when it was declared, although their files have been loaded in between. *)
functor Add () = struct fun add File Errno Descriptor = File + Errno + Descriptor end
val _ = (TextIO.openIn, OS.IO.kind)
structure S = Add ()
val () = print (Int.toString (S.add 1 2 3) ^ "\n")
(* expect: 6 *)
