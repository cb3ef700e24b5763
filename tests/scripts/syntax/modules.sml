(* Every form of the module language, and the rarer declarations. *)
signature A = sig type t; eqtype 'a e and f val x : t and y : int end
and B = sig datatype d = C | D of d withtype w = d list exception X and Y of int end
signature BOTH = sig
  include A B
  datatype truth = datatype bool
  structure P : sig type t end and Q : sig type t end and R : sig type t end
  sharing P = Q
  sharing type Q.t = R.t = t
  type ('a, 'b) pair = 'a * 'b
end
signature KNOWN = A where type t = int and type 'a e = 'a list where type f = unit

structure S :> KNOWN = struct type t = int type 'a e = 'a list type f = unit val x = 1 and y = 2 end
functor Named (X : KNOWN) : sig val n : int end = struct val n = X.x + X.y end
and Opened (val n : int; structure X : KNOWN) = let val m = n + X.x in struct val n = m end end
functor Nothing () = struct val n = 100 end

structure T = Opened (open S structure X = S val n = 10) and U = Named (S : KNOWN)
local structure V = Nothing () in val total = T.n + U.n + V.n end

abstype counter = Count of int with
  val zero = Count 0
  fun 'a read (Count n, _ : 'a) = n
end
exception Same = Div
val rec even = fn 0 => true | n => odd (n - 1) and odd = fn 0 => false | n => even (n - 1)

val () = print (Int.toString (total + read (zero, ()) + (1 div 0 handle Same => 1000)) ^ "\n")
(* expect: 1114 *)
val () = print (Bool.toString (even 10) ^ "\n")
(* expect: true *)
