(* A failed check raises an exception, whose backtrace gives its line. *)
infix 0 gives raises reads

fun (actual : ''a) gives expected = if actual = expected then () else raise Fail "wrong value"

fun action raises expected =
  ((ignore (action ()); "nothing") handle raised => exnName raised) gives exnName expected

(* The same real, to the last bit; all NaNs are alike. *)
fun actual reads expected = Real.fmt StringCvt.EXACT actual gives Real.fmt StringCvt.EXACT expected

(* What a scanner makes of a string, and what it leaves. *)
fun scanned scan text =
  Option.map (fn (value, rest) => (value, Substring.string rest))
    (scan Substring.getc (Substring.full text))

(* What `action` passes to its argument, in order. *)
fun visits action =
  let val seen = ref []
  in ignore (action (fn x => seen := x :: !seen)); rev (!seen) end

val maxInt = valOf Int.maxInt and minInt = valOf Int.minInt
