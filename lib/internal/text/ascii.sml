(* The classes of character that the scanners need, apart from Char so that they do not load it. *)
structure Ascii =
struct
  fun isSpace c = c = #" " orelse (c <= #"\r" andalso c >= #"\t")
  fun isDigit c = c >= #"0" andalso c <= #"9"
  fun isUpper c = c >= #"A" andalso c <= #"Z"
  fun isLower c = c >= #"a" andalso c <= #"z"
  fun isPrint c = c >= #" " andalso c <= #"~"
  fun toLower c : char = if isUpper c then cast (ord c + 32) else c
end
