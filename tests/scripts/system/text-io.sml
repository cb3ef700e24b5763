use "support/check.sml";
open TextIO;

val () = writeFile ("a", "one\ntwo\n\nlast")
val input = openIn "a"
val () = check "lookahead" (lookahead input = SOME #"o" andalso input1 input = SOME #"o")
val () = same "inputN 0" (inputN (input, 0), "")
val () = same "inputN" (inputN (input, 2), "ne")
val () = raises "inputN negative" "Size" (fn () => inputN (input, ~1))
val () = check "canInput" (canInput (input, 3) = SOME 3 andalso canInput (input, 99) = SOME 10)
val () = raises "canInput negative" "Size" (fn () => canInput (input, ~1))
val () = check "lines" (List.tabulate (5, fn _ => inputLine input)
                        = [SOME "\n", SOME "two\n", SOME "\n", SOME "last\n", NONE])
val () = check "at the end" (endOfStream input andalso input1 input = NONE)

(* A file that grows can be read on past its end. *)
val more = openAppend "a"
val () = (output1 (more, #"!"); outputSubstr (more, Substring.substring ("abcd", 1, 2)))
val () = same "buffered" (readFile "a", "one\ntwo\n\nlast")
val () = flushOut more
val () = same "grown" (inputAll input, "!bc")

val () = (closeOut more; closeOut more; flushOut more)
val () = raises "output when closed" "output ClosedStream" (fn () => output (more, "x"))
val () = raises "output1 when closed" "output1 ClosedStream" (fn () => output1 (more, #"x"))

val input = openIn "a"
val () = (input1 input; closeIn input; closeIn input)
val () = check "closed input is at its end" (endOfStream input andalso inputAll input = "")

val () = raises "missing" "openIn noent" (fn () => openIn "missing")
val () = raises "empty name" "openIn noent" (fn () => openIn "")
val () = raises "directory" "openIn isdir" (fn () => openIn ".")
val () = raises "no folder" "openOut noent" (fn () => openOut "missing/a")
val () = raises "append to directory" "openAppend isdir" (fn () => openAppend ".")
val () = raises "NUL in a name" "openIn inval" (fn () => openIn "a\000b")
val () = same "the name in Io" ((openIn "gone"; "") handle IO.Io {name, ...} => name, "gone")

val () = writeFile ("a", "\000\255\r\n")
val () = same "truncated, and every byte kept" (readFile "a", "\000\255\r\n")

(* Longer than the buffers in both directions. *)
val long = String.concat (List.tabulate (50, fn i => StringCvt.padLeft #"." 1000 (Int.toString i)))
val () = writeFile ("long", long ^ "\n" ^ long)
val input = openIn "long"
val () = check "long line" (inputLine input = SOME (long ^ "\n"))
val () = check "long inputN" (inputN (input, 40000) = String.substring (long, 0, 40000))
val () = check "short inputN" (size (inputN (input, valOf Int.maxInt)) = 10000)

val numbers = openString " 12 ~3 x"
fun number () = scanStream (Int.scan StringCvt.DEC) numbers
val () = check "scanStream" ([number (), number (), number ()] = [SOME 12, SOME ~3, NONE])
val () = same "a failed scan takes nothing" (inputAll numbers, " x")

val () = finish ()
(* expect: 26 checks *)
