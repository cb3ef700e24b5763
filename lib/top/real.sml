val real = _prim "int_to_real" : int -> real
val floor = _prim "int_floor" : real -> int
val ceil = _prim "int_ceil" : real -> int
val trunc = _prim "int_trunc" : real -> int
val round = _prim "int_round" : real -> int
