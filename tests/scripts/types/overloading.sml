(* An overloaded operator or literal takes its type from all the text up to the next `;`. *)
(* options: check --types *)
fun double x = x + x;
(* expect: val double : int -> int *)
fun square x = x * x val four = square 2.0;
(* expect: val square : real -> real *)
(* expect: val four : real *)
fun less (a, b) = a < b andalso b < "z";
(* expect: val less : string * string -> bool *)
fun half x = x div 0w2;
(* expect: val half : word -> word *)
fun ratio (a, b) = a / b;
(* expect: val ratio : real * real -> real *)
fun byte (x : Word8.word) = x + 0wxFF;
(* expect: val byte : Word8.word -> Word8.word *)
fun big 123456789012345678901234567890 = ~1 | big n = abs n : IntInf.int;
(* expect: val big : IntInf.int -> IntInf.int *)
val edges = (~4611686018427387904, 0wx7FFFFFFFFFFFFFFF, ~2147483648 : Int32.int);
(* expect: val edges : int * word * Int32.int *)
