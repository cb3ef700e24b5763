use "support/check.sml";

val time = Time.fromNanoseconds ~1999999999
val () = check "towards zero"
  (map (fn f => f time) [Time.toSeconds, Time.toMilliseconds, Time.toMicroseconds]
                               = [~1, ~1999, ~1999999])
val () = check "fromReal" (Time.fromReal ~1.25 = Time.fromMilliseconds ~1250
                           andalso Time.fromReal 1e~9 = Time.fromNanoseconds 1)
val () = check "toReal" (Real.== (Time.toReal (Time.fromMilliseconds ~1250), ~1.25))
val () = check "toReal rounds once"
  (List.all (fn n => Real.== (Time.toReal (Time.fromMilliseconds (IntInf.fromInt n)), real n / 1e3))
     (List.tabulate (1000, fn n => 7 * n)))
val () = check "huge" (Real.== (Time.toReal (Time.fromReal ~1e300), ~1e300))
val () = raises "infinity" "Time" (fn () => Time.fromReal Real.posInf)
val () = raises "nan" "Time" (fn () => Time.fromReal (0.0 / 0.0))
val () = check "order"
  (Time.< (time, Time.zeroTime) andalso Time.compare (Time.- (time, time), Time.zeroTime) = EQUAL)

val () = app (fn (places, nanoseconds, text) =>
  same "fmt" (Time.fmt places (Time.fromNanoseconds nanoseconds), text))
  [(0, 1800000000, "2"), (3, 0, "0.000"), (3, ~1999999999, "~2.000"), (2, 50000000, "0.05"),
   (12, 1, "0.000000001000"), (1, ~1, "0.0")]
val () = raises "fmt" "Size" (fn () => Time.fmt ~1 time)

val () = app (fn (text, nanoseconds) =>
               check ("fromString " ^ text)
                 (Option.map Time.toNanoseconds (Time.fromString text) = nanoseconds))
  [(" 12x", SOME 12000000000), ("-.5", SOME ~500000000), ("+1.", SOME 1000000000),
   ("~0.0000000019", SOME ~1), (".", NONE), ("", NONE), ("~x", NONE)]
val () = same "what scan leaves"
  (Substring.string (#2 (valOf (Time.scan Substring.getc (Substring.full "1.x")))), ".x")

val timer = Timer.startRealTimer ()
val cpu = Timer.startCPUTimer ()
val earlier = Timer.checkRealTimer timer
val () = OS.Process.sleep (Time.fromMilliseconds 1)
val () = check "real timers go forward" (Time.> (Timer.checkRealTimer timer, earlier))
val part = #usr (Timer.checkCPUTimer cpu)
val () = check "a part of the total"
  (Time.<= (part, #usr (#nongc (Timer.checkCPUTimes (Timer.totalCPUTimer ())))))

val () = finish ()
(* expect: 25 checks *)
