signature REGEX =
sig
  type regex
  type match = {start : int, text : string, groups : string option list}
  exception Syntax of {pattern : string, position : int, reason : string}
  exception NoGroup of string
  val compile : string -> regex
  val escape : string -> string
  val pattern : regex -> string
  val groupNames : regex -> string option list
  val contains : regex -> string -> bool
  val matches : regex -> string -> bool
  val find : regex -> string -> match option
  val findFrom : regex -> string * int -> match option
  val matchAt : regex -> string * int -> match option
  val matchWhole : regex -> string -> match option
  val findAll : regex -> string -> match list
  val fold : regex -> (match * 'a -> 'a) -> 'a -> string -> 'a
  val group : match * int -> string option
  val named : regex -> match * string -> string option
  val replace : regex -> (match -> string) -> string -> string
  val replaceFirst : regex -> (match -> string) -> string -> string
  val substitute : regex -> string -> string -> string
  val split : regex -> string -> string list
end

structure Regex :> REGEX =
struct
  type regex = {pattern : string, program : string, names : string list}
  type match = {start : int, text : string, groups : string option list}
  exception Syntax of {pattern : string, position : int, reason : string}
  exception NoGroup of string

  (* In the order of RegexExtent in src/prims/regex/search.h. *)
  datatype extent = Anywhere | Here | ToEnd

  val nextPosition = _prim "regex_next_position" : string * int -> int
  val searchSlice = _prim "regex_search" : string * string * int * extent * string -> match option

  fun compile pattern =
    case (_prim "regex_compile" : string -> int * string * string list) pattern of
      (~1, program, names) => {pattern = pattern, program = program, names = names}
    | (position, reason, _) =>
        raise Syntax {pattern = pattern, position = position, reason = reason}

  fun pattern (regex : regex) = #pattern regex
  fun groupNames (regex : regex) = map (fn "" => NONE | name => SOME name) (#names regex)

  (* A long search comes back between slices, as a match whose start is negative. *)
  fun finish (_, _, _, NONE) = NONE
    | finish (program, text, extent, found as SOME {start, text = state, groups = _}) =
        if start >= 0 then found
        else finish (program, text, extent, searchSlice (program, text, ~1 - start, extent, state))

  fun search ({program, ...} : regex, text, from, extent) =
    finish (program, text, extent, searchSlice (program, text, from, extent, ""))

  fun find regex text = search (regex, text, 0, Anywhere)
  fun findFrom regex (text, from) = search (regex, text, from, Anywhere)
  fun matchAt regex (text, from) = search (regex, text, from, Here)
  fun matchWhole regex text = search (regex, text, 0, ToEnd)
  fun contains regex text = isSome (find regex text)
  fun matches regex text = isSome (matchWhole regex text)

  (* An empty match does not count at `last`, where the match before it stopped. *)
  fun fold regex f initial text =
    let
      fun loop (from, last, result) =
        case search (regex, text, from, Anywhere) of
          NONE => result
        | SOME (match as {start, text = found, ...}) =>
            let
              val stop = start + size found
              val result = if stop = last then result else f (match, result)
            in
              if stop > start then loop (stop, stop, result)
              else if stop = size text then result
              else loop (nextPosition (text, stop), stop, result)
            end
    in
      loop (0, ~1, initial)
    end

  fun findAll regex text = rev (fold regex op :: [] text)

  fun stopOf (match : match) = #start match + size (#text match)
  fun between (text, start, stop) = substring (text, start, stop - start)

  (* An edit is a start, a stop, the text to put between them, and the edits before it. *)
  datatype edits = Unedited | Edit of int * int * string * edits
  val splice = _prim "regex_splice" : string * edits -> string
  fun edit f (match : match, earlier) = Edit (#start match, stopOf match, f match, earlier)

  fun replace regex f text = splice (text, fold regex (edit f) Unedited text)

  fun replaceFirst regex f text =
    case find regex text of
      NONE => text
    | SOME match => splice (text, edit f (match, Unedited))

  fun split regex text =
    let
      fun add (match : match, (last, pieces)) =
        if stopOf match = 0 orelse #start match = size text then (last, pieces)
        else (stopOf match, between (text, last, #start match) :: pieces)
      val (last, pieces) = fold regex add (0, []) text
    in
      revAppend (pieces, [between (text, last, size text)])
    end

  fun group (match : match, number) =
    let
      fun nth (found :: _, 1) = found
        | nth (_ :: rest, n) = nth (rest, n - 1)
        | nth ([], _) = raise Subscript
    in
      if number < 0 then raise Subscript
      else if number = 0 then SOME (#text match)
      else nth (#groups match, number)
    end

  (* ---- The text of patterns, names and templates ---- *)

  fun escapeChar c = if Char.contains "\\.+*?()|[]{}^$-" c then "\\" ^ str c else str c
  fun escape text = String.translate escapeChar text

  fun numberOfName (regex, name) =
    let
      fun loop (first :: rest, n) = if first = SOME name then n else loop (rest, n + 1)
        | loop ([], _) = raise NoGroup name
    in
      loop (groupNames regex, 1)
    end

  fun named regex (match, name) = group (match, numberOfName (regex, name))

  (* Of a reference, which is digits or a name. *)
  fun numberOf (regex, reference) =
    let
      val last = length (groupNames regex)
      fun addDigit (c, n) =
        let val n = n * 10 + ord c - ord #"0"
        in if n <= last then n else raise NoGroup reference end
    in
      if reference <> "" andalso CharVector.all Char.isDigit reference then
        CharVector.foldl addDigit 0 reference
      else numberOfName (regex, reference)
    end

  (* Gives each reference, last first, as the text before it and its group; and the text after. *)
  fun read (regex, template) =
    let
      fun fault (position, reason) =
        Syntax {pattern = template, position = position, reason = reason}
      fun has (i, test) = i < size template andalso test (String.sub (template, i))
      fun skip (i, test) = if has (i, test) then skip (i + 1, test) else i
      fun is wanted c = c = (wanted : char)
      fun part (start, stop) = substring (template, start, stop - start)
      fun loop (start, literals, references) =
        let
          val i = skip (start, not o is #"$")
          val literals = part (start, i) :: literals
          fun refer (name, next) =
            loop (next, [], (concat (rev literals), numberOf (regex, name)) :: references)
        in
          if i = size template then (references, concat (rev literals))
          else if has (i + 1, is #"$") then loop (i + 2, "$" :: literals, references)
          else if has (i + 1, Char.isDigit) then
            let val stop = skip (i + 1, Char.isDigit) in refer (part (i + 1, stop), stop) end
          else if has (i + 1, is #"{") then
            let val stop = skip (i + 2, not o is #"}")
            in
              if stop < size template then refer (part (i + 2, stop), stop + 1)
              else raise fault (i, "this ${ has no }")
            end
          else raise fault (i, "a $ needs a number, a {name} or another $ after it")
        end
    in
      loop (0, [], [])
    end

  fun substitute regex template =
    let
      val (references, ending) = read (regex, template)
      fun add match ((literal, number), pieces) =
        literal :: getOpt (group (match, number), "") :: pieces
    in
      replace regex (fn match => concat (foldl (add match) [ending] references))
    end
end
