signature SUBSTRING =
sig
  type substring
  eqtype char
  eqtype string
  val sub : substring * int -> char
  val size : substring -> int
  val base : substring -> string * int * int
  val extract : string * int * int option -> substring
  val substring : string * int * int -> substring
  val full : string -> substring
  val string : substring -> string
  val isEmpty : substring -> bool
  val getc : substring -> (char * substring) option
  val first : substring -> char option
  val triml : int -> substring -> substring
  val trimr : int -> substring -> substring
  val slice : substring * int * int option -> substring
  val concat : substring list -> string
  val concatWith : string -> substring list -> string
  val explode : substring -> char list
  val isPrefix : string -> substring -> bool
  val isSubstring : string -> substring -> bool
  val isSuffix : string -> substring -> bool
  val compare : substring * substring -> order
  val collate : (char * char -> order) -> substring * substring -> order
  val splitl : (char -> bool) -> substring -> substring * substring
  val splitr : (char -> bool) -> substring -> substring * substring
  val splitAt : substring * int -> substring * substring
  val dropl : (char -> bool) -> substring -> substring
  val dropr : (char -> bool) -> substring -> substring
  val takel : (char -> bool) -> substring -> substring
  val taker : (char -> bool) -> substring -> substring
  val position : string -> substring -> substring * substring
  val span : substring * substring -> substring
  val translate : (char -> string) -> substring -> string
  val tokens : (char -> bool) -> substring -> substring list
  val fields : (char -> bool) -> substring -> substring list
  val app : (char -> unit) -> substring -> unit
  val foldl : (char * 'a -> 'a) -> 'a -> substring -> 'a
  val foldr : (char * 'a -> 'a) -> 'a -> substring -> 'a
end

structure Substring : SUBSTRING =
struct
  fun concatWith separator parts = String.concatWith separator (map CharVectorSlice.vector parts)

  open CharVectorSlice
  type substring = slice
  type char = char
  type string = string

  val size = length and string = vector and getc = getItem and extract = slice
  val slice = subslice

  fun substring (text, start, count) = extract (text, start, SOME count)
  fun first s = if isEmpty s then NONE else SOME (sub (s, 0))
  fun explode s = foldr op :: [] s

  fun trim cut count =
    if count < 0 then raise Subscript
    else fn s => cut (s, if count < size s then count else size s)

  fun triml count = trim (fn (s, count) => slice (s, count, NONE)) count
  fun trimr count = trim (fn (s, count) => slice (s, 0, SOME (size s - count))) count

  fun lookFor (find, wanted, s) =
    let val (text, start, count) = base s in find (wanted, text, start, count) end

  fun isPrefix wanted s = lookFor (Part.isPrefix, wanted, s)
  fun isSuffix wanted s = lookFor (Part.isSuffix, wanted, s)
  fun isSubstring wanted s = lookFor (Part.search, wanted, s) >= 0

  fun compare (a, b) =
    let val (textA, startA, countA) = base a and (textB, startB, countB) = base b
    in Part.compare (textA, startA, countA, textB, startB, countB) end

  fun splitAt (s, i) = (slice (s, 0, SOME i), slice (s, i, NONE))

  (* Where the characters that pass the test end, going from the left and from the right. *)
  fun endOfPrefix (test, s) =
    let fun loop i = if i < size s andalso test (sub (s, i)) then loop (i + 1) else i
    in loop 0 end

  fun startOfSuffix (test, s) =
    let fun loop i = if i > 0 andalso test (sub (s, i - 1)) then loop (i - 1) else i
    in loop (size s) end

  fun splitl test s = splitAt (s, endOfPrefix (test, s))
  fun takel test s = slice (s, 0, SOME (endOfPrefix (test, s)))
  fun dropl test s = slice (s, endOfPrefix (test, s), NONE)
  fun splitr test s = splitAt (s, startOfSuffix (test, s))
  fun dropr test s = slice (s, 0, SOME (startOfSuffix (test, s)))
  fun taker test s = slice (s, startOfSuffix (test, s), NONE)

  fun position wanted s =
    case lookFor (Part.search, wanted, s) of ~1 => splitAt (s, size s) | i => splitAt (s, i)

  fun span (a, b) =
    let val (text, start, _) = base a and (textB, startB, countB) = base b
    in
      if start > startB + countB orelse text <> textB then raise Span
      else substring (text, start, startB + countB - start)
    end

  fun translate f s = Part.translate f (base s)
  fun tokens isDelimiter s = Part.split (false, isDelimiter, substring) (base s)
  fun fields isDelimiter s = Part.split (true, isDelimiter, substring) (base s)
end
