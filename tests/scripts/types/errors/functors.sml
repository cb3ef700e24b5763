(* status: 3 *)
functor New () = struct datatype t = T end
structure A = New () and B = New ()
val mixed = [A.T, B.T]
(* error: this element has type B.t, but the first element has type A.t *)
functor Unapplied (X : sig type t val x : t end) = struct val y : int = X.x end
(* error: this expression has type X.t, but its annotation says int *)
functor Needs (val x : int) = struct end
structure C = Needs (val y = 1)
(* error: the argument has no value `x`, which the functor requires *)
val cell = ref []
functor Leak (type t val x : t) = struct val _ = cell := [x] end
(* error: t cannot be the type of something from before its declaration *)
functor Twice () = struct structure L = New () and R = New () val both = [L.T, R.T] end
(* error: this element has type R.t, but the first element has type L.t *)
