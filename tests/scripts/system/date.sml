use "support/check.sml";
open Date;

fun at offset (year, month, day, hour, minute, second) =
  date {year = year, month = month, day = day, hour = hour, minute = minute, second = second,
        offset = Option.map Time.fromSeconds offset}
val utc = at (SOME 0)

val () = app (fn (fields, text) => same "normalised" (toString (utc fields), text))
  [((2000, Jan, 1, 0, 0, ~1), "Fri Dec 31 23:59:59 1999"),
   ((2000, Feb, 30, 0, 0, 0), "Wed Mar 01 00:00:00 2000"),
   ((1900, Feb, 29, 0, 0, 0), "Thu Mar 01 00:00:00 1900"),
   ((2024, Jan, 366, 0, 61, 0), "Tue Dec 31 01:01:00 2024"),
   ((1600, Mar, 0, 0, 0, 0), "Tue Feb 29 00:00:00 1600")]
val () = raises "too far" "Date" (fn () => utc (valOf Int.maxInt, Jan, 1, 0, 0, 0))
val () = raises "too late" "Date" (fn () => fromTimeUniv (Time.fromReal 1e30))

val () = check "toTime" (Time.toSeconds (toTime (utc (2001, Sep, 9, 1, 46, 40))) = 1000000000)
val () = check "an offset is west"
  (Time.toSeconds (toTime (at (SOME 3600) (1970, Jan, 1, 0, 0, 0))) = 3600)
val far = at (SOME 90000) (1970, Jan, 1, 0, 0, 0)
val () = check "a day of offset" (day far = 2 andalso offset far = SOME (Time.fromSeconds 3600))
val () = same "before 1970"
  (toString (fromTimeUniv (Time.fromMilliseconds ~1)), "Wed Dec 31 23:59:59 1969")

val moments = List.tabulate (60, fn i => Time.fromSeconds (IntInf.fromInt (i - 20) * 77777777))
val () = check "UTC round trip" (List.all (fn t => toTime (fromTimeUniv t) = t) moments)
val () = check "local round trip" (List.all (fn t => toTime (fromTimeLocal t) = t) moments)

val d = utc (2005, Jan, 2, 15, 4, 5)
val () = check "parts" ((year d, month d, weekDay d, yearDay d, hour d, minute d, second d)
                        = (2005, Jan, Sun, 1, 15, 4, 5))
val () = same "fmt" (fmt "%a %A %b %B %d %H %I %j %m %M %p %S %U %w %W %y %Y %Z %% %q %" d,
                     "Sun Sunday Jan January 02 15 03 002 01 04 PM 05 01 0 00 05 2005 UTC % q %")
val () = same "fmt of wholes" (fmt "%c|%x|%X" d, "Sun Jan  2 15:04:05 2005|01/02/05|15:04:05")
val () = check "compare"
  (compare (d, utc (2005, Feb, 1, 0, 0, 0)) = LESS andalso compare (d, d) = EQUAL)

val () = app (fn (text, wanted) =>
  check ("fromString " ^ text) (Option.map toString (fromString text) = wanted))
  [("  Sun Jan 02 15:04:05 2005!", SOME "Sun Jan 02 15:04:05 2005"),
   ("Mon Dec 31 23:59:60 0999", SOME "Mon Dec 31 23:59:60 0999"),
   ("Sun Jan  2 15:04:05 2005", NONE),
   ("Sun Jan 02 15:04 2005", NONE), ("Sun Foo 02 15:04:05 2005", NONE), ("", NONE)]

(* These can be scanned, but not written. *)
val () = app (fn text => raises text "Date" (fn () => toString (valOf (fromString text))))
  ["Thu Feb 29 00:00:00 2001", "Mon Jan 00 00:00:00 2001", "Mon Jan 01 24:00:00 2001",
   "Mon Jan 01 00:60:00 2001", "Mon Jan 01 00:00:62 2001"]

val () = finish ()
(* expect: 28 checks *)
