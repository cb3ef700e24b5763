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

  fun steady () = toTime (0, (_prim "clock_steady" : unit -> int) ())
end
