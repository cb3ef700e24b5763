(* Times as the system primitives take and give them: whole seconds and nanoseconds. *)
structure Clock =
struct
  fun toTime (seconds, nanoseconds) =
    Time.+ (Time.fromSeconds (IntInf.fromInt seconds),
            Time.fromNanoseconds (IntInf.fromInt nanoseconds))

  (* The nanoseconds are never negative. Raises Overflow. *)
  fun fromTime time =
    let val (seconds, nanoseconds) = IntInf.divMod (Time.toNanoseconds time, 1000000000)
    in (IntInf.toInt seconds, IntInf.toInt nanoseconds) end

  fun steady () = toTime ((_prim "clock_steady" : unit -> int * int) ())

  fun sleep time =
    let
      val longest = Time.fromSeconds 3600
      fun nap 0 = ()
        | nap nanoseconds = nap ((_prim "clock_sleep" : int -> int) nanoseconds)
      fun sleepBriefly time = nap (IntInf.toInt (Time.toNanoseconds time))
    in
      if Time.<= (time, Time.zeroTime) then ()
      else if Time.<= (time, longest) then sleepBriefly time
      else (sleepBriefly longest; sleep (Time.- (time, longest)))
    end
end
