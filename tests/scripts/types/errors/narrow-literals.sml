(* status: 3 *)
val a : Int8.int = 128
(* error: this number does not fit in Int8.int, which has 8 bits *)
val b : Word31.word = 0wx80000000
(* error: this number does not fit in Word31.word, which has 31 bits *)
val c : Real32.real = 1E39
(* error: this number is too large for Real32.real *)
fun d (x : Real32.real) = x = x
(* error: narrow-literals.sml:8: *)
fun e (x : Real32.real, y : real) = x + y
(* error: narrow-literals.sml:10: *)
