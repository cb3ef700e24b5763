(* status: 3 *)
val a = 1.0 = 2.0
(* error: values of type real cannot be compared with `=`; use Real.== *)
val b = [size] = []
(* error: values of type string -> int cannot be compared *)
fun c (x : 'a) = x = x
(* error: write ''a to allow it *)
datatype left = L of right and right = R of left | F of real
fun d (x : left) = x = x
(* error: values of type left cannot be compared *)
abstype hidden = H with val hs = [H] val inside = hs = hs end
val e = hs = hs
(* error: values of type hidden cannot be compared *)
fun f r = r = r andalso #x r > 1.0
(* error: equality.sml:14:32: error *)
datatype first = First of third and second = Second of first list and third = Third of fourth
and fourth = Fourth of real and guarded = Guarded of second ref
fun sameSecond (x : second) = x = x
(* error: values of type second cannot be compared *)
fun sameGuarded (x : guarded) = x = x
(* absent: values of type guarded *)
