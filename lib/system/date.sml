signature DATE =
sig
  datatype weekday = Mon | Tue | Wed | Thu | Fri | Sat | Sun
  datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec
  type date

  exception Date

  val date : {year : int, month : month, day : int, hour : int, minute : int, second : int,
              offset : Time.time option} -> date

  val year : date -> int
  val month : date -> month
  val day : date -> int
  val hour : date -> int
  val minute : date -> int
  val second : date -> int
  val weekDay : date -> weekday
  val yearDay : date -> int
  val offset : date -> Time.time option
  val isDst : date -> bool option

  val localOffset : unit -> Time.time
  val fromTimeLocal : Time.time -> date
  val fromTimeUniv : Time.time -> date
  val toTime : date -> Time.time
  val compare : date * date -> order

  val fmt : string -> date -> string
  val toString : date -> string
  val scan : (char, 'a) StringCvt.reader -> (date, 'a) StringCvt.reader
  val fromString : string -> date option
end

structure Date :> DATE =
struct
  datatype weekday = Mon | Tue | Wed | Thu | Fri | Sat | Sun
  datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec

  (* Months count from January and weekdays from Sunday, both from 0. *)
  type date = {year : int, month : int, day : int, hour : int, minute : int, second : int,
               weekDay : int, offset : Time.time option, isDst : bool option}

  exception Date

  val weekdays =
    [(Sun, "Sunday"), (Mon, "Monday"), (Tue, "Tuesday"), (Wed, "Wednesday"), (Thu, "Thursday"),
     (Fri, "Friday"), (Sat, "Saturday")]

  val months =
    [(Jan, "January"), (Feb, "February"), (Mar, "March"), (Apr, "April"), (May, "May"),
     (Jun, "June"), (Jul, "July"), (Aug, "August"), (Sep, "September"), (Oct, "October"),
     (Nov, "November"), (Dec, "December")]

  fun abbreviate name = String.substring (name, 0, 3)

  fun indexWhere test table =
    let
      fun search (_, []) = NONE
        | search (index, entry :: rest) =
            if test entry then SOME index else search (index + 1, rest)
    in
      search (0, table)
    end

  (* ---- The Gregorian calendar, in days and seconds since 1970 began ---- *)

  val secondsPerDay = 86400

  fun daysBeforeYear year =
    let fun sinceYearOne year = 365 * year + year div 4 - year div 100 + year div 400
    in sinceYearOne (year - 1) - sinceYearOne 1969 end

  fun daysBeforeMonth (year, month) =
    List.nth ([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365], month)
    + (if month >= 2 then daysBeforeYear (year + 1) - daysBeforeYear year - 365 else 0)

  fun toSeconds (year, month, day, hour, minute, second) =
    (daysBeforeYear year + daysBeforeMonth (year, month) + day - 1) * secondsPerDay
    + hour * 3600 + minute * 60 + second

  fun fromSeconds (seconds, offset, isDst) : date =
    let
      val days = seconds div secondsPerDay
      val time = seconds mod secondsPerDay
      fun lastFrom (guess, hasBegun) =
        if hasBegun guess then guess else lastFrom (guess - 1, hasBegun)
      (* 400 years have 146097 days. *)
      val year = lastFrom (1971 + days * 400 div 146097, fn year => daysBeforeYear year <= days)
      val yearDay = days - daysBeforeYear year
      val month = lastFrom (11, fn month => daysBeforeMonth (year, month) <= yearDay)
    in
      {year = year, month = month, day = yearDay - daysBeforeMonth (year, month) + 1,
       hour = time div 3600, minute = time div 60 mod 60, second = time mod 60,
       weekDay = (days + 4) mod 7, offset = offset, isDst = isDst}
    end

  fun clockSeconds ({year, month, day, hour, minute, second, ...} : date) =
    toSeconds (year, month, day, hour, minute, second)

  fun inRange compute = compute () handle Overflow => raise Date

  (* ---- The local time zone ---- *)

  (* Seconds east of UTC, whether daylight saving is in force, and the zone's name. *)
  val zoneAt = _prim "clock_zone" : int -> int * bool * string

  (* The zone for a reading of local clocks is the one in force a day before or a day after. Around
     a change both may fit, when `isDst` decides, or neither. *)
  fun zoneFor (clock, isDst) =
    let
      val earlier = zoneAt (clock - secondsPerDay)
      val later = zoneAt (clock + secondsPerDay)
      fun fits (east, _, _) = #1 (zoneAt (clock - east)) = east
    in
      if fits later andalso (not (fits earlier) orelse isDst = SOME (#2 later)) then later
      else earlier
    end

  fun localZone (date : date) = zoneFor (clockSeconds date, #isDst date)

  (* ---- Making dates and taking them apart ---- *)

  (* Whole days of the offset move to the hours. *)
  fun date {year, month, day, hour, minute, second, offset} =
    inRange (fn () =>
      let
        val month = valOf (indexWhere (fn (entry, _) => entry = month) months)
        val clock = toSeconds (year, month, day, hour, minute, second)
      in
        case offset of
          NONE => fromSeconds (clock, NONE, SOME (#2 (zoneFor (clock, NONE))))
        | SOME west =>
            let
              val days = IntInf.quot (Time.toSeconds west, IntInf.fromInt secondsPerDay)
              val excess = IntInf.toInt days * secondsPerDay
            in
              fromSeconds (clock + excess, SOME (Time.- (west, Clock.toTime (excess, 0))), NONE)
            end
      end)

  fun year (date : date) = #year date
  fun month (date : date) = #1 (List.nth (months, #month date))
  fun day (date : date) = #day date
  fun hour (date : date) = #hour date
  fun minute (date : date) = #minute date
  fun second (date : date) = #second date
  fun weekDay (date : date) = #1 (List.nth (weekdays, #weekDay date))
  fun yearDay ({year, month, day, ...} : date) = daysBeforeMonth (year, month) + day - 1
  fun offset (date : date) = #offset date
  fun isDst (date : date) = #isDst date

  fun compare (left, right) =
    let
      fun fields ({year, month, day, hour, minute, second, ...} : date) =
        [year, month, day, hour, minute, second]
    in
      List.collate Int.compare (fields left, fields right)
    end

  (* ---- Dates and times ---- *)

  fun wholeSeconds time = #1 (Clock.fromTime time)

  fun localOffset () = Clock.toTime (~ (#1 (zoneAt (wholeSeconds (Time.now ())))), 0)

  fun fromTimeUniv time =
    inRange (fn () => fromSeconds (wholeSeconds time, SOME Time.zeroTime, SOME false))

  fun fromTimeLocal time =
    inRange (fn () =>
      let val (east, isDst, _) = zoneAt (wholeSeconds time)
      in fromSeconds (wholeSeconds time + east, NONE, SOME isDst) end)

  fun toTime (date : date) =
    inRange (fn () =>
      case #offset date of
        SOME west => Time.+ (Clock.toTime (clockSeconds date, 0), west)
      | NONE => Clock.toTime (clockSeconds date - #1 (localZone date), 0))

  (* ---- Text, as in the C locale ---- *)

  fun padded (filler, width) number = StringCvt.padLeft filler width (Int.toString number)

  val twoDigits = padded (#"0", 2)

  (* Only `scan` can make a date that is not. Seconds 60 and 61 are leap seconds. *)
  fun isValid ({year, month, day, hour, minute, second, ...} : date) =
    day >= 1 andalso day <= daysBeforeMonth (year, month + 1) - daysBeforeMonth (year, month)
    andalso hour < 24 andalso minute < 60 andalso second < 62

  fun fmt format (date as {year, month, day, hour, minute, second, weekDay, offset, ...} : date) =
    let
      fun week firstDay = twoDigits ((yearDay date + 7 - (weekDay - firstDay) mod 7) div 7)

      fun field #"a" = abbreviate (field #"A")
        | field #"A" = #2 (List.nth (weekdays, weekDay))
        | field #"b" = abbreviate (field #"B")
        | field #"B" = #2 (List.nth (months, month))
        | field #"c" = fmt "%a %b " date ^ padded (#" ", 2) day ^ fmt " %X %Y" date
        | field #"d" = twoDigits day
        | field #"H" = twoDigits hour
        | field #"I" = twoDigits ((hour + 11) mod 12 + 1)
        | field #"j" = padded (#"0", 3) (yearDay date + 1)
        | field #"m" = twoDigits (month + 1)
        | field #"M" = twoDigits minute
        | field #"p" = if hour < 12 then "AM" else "PM"
        | field #"S" = twoDigits second
        | field #"U" = week 0
        | field #"w" = Int.toString weekDay
        | field #"W" = week 1
        | field #"x" = fmt "%m/%d/%y" date
        | field #"X" = fmt "%H:%M:%S" date
        | field #"y" = twoDigits (year mod 100)
        | field #"Y" = (if year < 0 then "-" else "") ^ padded (#"0", 4) (abs year)
        | field #"Z" =
            (case offset of
               NONE => #3 (inRange (fn () => localZone date))
             | SOME west => if west = Time.zeroTime then "UTC" else "")
        | field other = str other

      fun expand ([], pieces) = String.concat (rev pieces)
        | expand (#"%" :: letter :: rest, pieces) = expand (rest, field letter :: pieces)
        | expand (character :: rest, pieces) = expand (rest, str character :: pieces)
    in
      if isValid date then expand (explode format, []) else raise Date
    end

  val toString = fmt "%a %b %d %H:%M:%S %Y"

  (* "Wed Mar 08 19:06:45 1995". The fields are not checked against each other. *)
  fun scan read source =
    let
      exception Malformed

      fun next source = case read source of SOME found => found | NONE => raise Malformed

      fun skip wanted source =
        let val (character, rest) = next source
        in if character = wanted then rest else raise Malformed end

      fun take (0, source, taken) = (implode (rev taken), source)
        | take (count, source, taken) =
            let val (character, rest) = next source
            in take (count - 1, rest, character :: taken) end

      fun name (table, source) =
        let val (text, rest) = take (3, source, [])
        in
          case indexWhere (fn (_, name) => abbreviate name = text) table of
            SOME index => (index, rest)
          | NONE => raise Malformed
        end

      fun number (width, source) =
        let val (text, rest) = take (width, source, [])
        in
          if List.all Char.isDigit (explode text) then (valOf (Int.fromString text), rest)
          else raise Malformed
        end

      fun parse () =
        let
          val (weekDay, rest) = name (weekdays, StringCvt.skipWS read source)
          val (month, rest) = name (months, skip #" " rest)
          val (day, rest) = number (2, skip #" " rest)
          val (hour, rest) = number (2, skip #" " rest)
          val (minute, rest) = number (2, skip #":" rest)
          val (second, rest) = number (2, skip #":" rest)
          val (year, rest) = number (4, skip #" " rest)
        in
          ({year = year, month = month, day = day, hour = hour, minute = minute, second = second,
            weekDay = weekDay, offset = NONE, isDst = NONE}, rest)
        end
    in
      SOME (parse ()) handle Malformed => NONE
    end

  fun fromString text = StringCvt.scanString scan text
end
