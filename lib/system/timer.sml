signature TIMER =
sig
  type cpu_timer
  type real_timer

  val startCPUTimer : unit -> cpu_timer
  val checkCPUTimes : cpu_timer -> {nongc : {usr : Time.time, sys : Time.time},
                                    gc : {usr : Time.time, sys : Time.time}}
  val checkCPUTimer : cpu_timer -> {usr : Time.time, sys : Time.time}
  val checkGCTime : cpu_timer -> Time.time
  val totalCPUTimer : unit -> cpu_timer

  val startRealTimer : unit -> real_timer
  val checkRealTimer : real_timer -> Time.time
  val totalRealTimer : unit -> real_timer
end

(* The collector is not timed apart, so its time counts as the program's. *)
structure Timer :> TIMER =
struct
  (* Microseconds in the process's own code, and in the kernel. *)
  type cpu_timer = int * int
  type real_timer = Time.time

  val startCPUTimer = _prim "clock_processor" : unit -> cpu_timer

  fun totalCPUTimer () = (0, 0)

  fun checkCPUTimer (userStart, systemStart) =
    let
      val (user, system) = startCPUTimer ()
      val toTime = Time.fromMicroseconds o IntInf.fromInt
    in
      {usr = toTime (user - userStart), sys = toTime (system - systemStart)}
    end

  fun checkGCTime (_ : cpu_timer) = Time.zeroTime

  fun checkCPUTimes timer =
    {nongc = checkCPUTimer timer, gc = {usr = Time.zeroTime, sys = Time.zeroTime}}

  val first = Clock.steady ()

  fun totalRealTimer () = first

  (* It names `first`, so that no timer can be older than that. *)
  fun startRealTimer () = (ignore first; Clock.steady ())

  fun checkRealTimer start = Time.- (Clock.steady (), start)
end
