(* status: 3 *)
val a = 4611686018427387904
(* error: literals.sml:2:9: error: this number does not fit in int, which has 63 bits *)
val b = ~4611686018427387905
(* error: literals.sml:4:9: error *)
val c = 0wx8000000000000000
(* error: this number does not fit in word, which has 63 bits *)
val d : Word8.word = 0w256
(* error: this number does not fit in Word8.word, which has 8 bits *)
val e : Int64.int = 9223372036854775808
(* error: this number does not fit in Int64.int *)
val f = 1e999
(* error: this number is too large for real *)
fun g 1.0 = 1
(* error: a real cannot be a pattern *)
fun double x = x + x;
val h = double 1.0
(* error: this argument has type real, but `double` takes int *)
