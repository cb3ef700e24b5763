val ! = _prim "ref_get" : 'a ref -> 'a
val op := = _prim "ref_set" : 'a ref * 'a -> unit

fun not truth = if truth then false else true
fun ignore _ = ()
fun op before (value, ()) = value
fun op o (f, g) = fn x => f (g x)
fun apply (f, x) = f x
