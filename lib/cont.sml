val callcc = _prim "callcc" : ('a cont -> 'a) -> 'a

fun throw continuation value = (_prim "throw" : 'a cont * 'a -> 'b) (continuation, value)
