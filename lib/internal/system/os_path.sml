(* Unix paths, which have one volume: "". *)
structure OSPath : OS_PATH =
struct
  exception Path
  exception InvalidArc

  val parentArc = ".."
  val currentArc = "."

  fun isAbsolute path = String.isPrefix "/" path
  fun isRelative path = not (isAbsolute path)
  fun isRoot path = path = "/"

  fun arcsOf "" = []
    | arcsOf path =
        let val arcs = String.fields (fn character => character = #"/") path
        in if isAbsolute path then tl arcs else arcs end

  fun assemble (isAbs, arcs) = (if isAbs then "/" else "") ^ String.concatWith "/" arcs

  fun checkArc arc = if String.isSubstring "/" arc then raise InvalidArc else ()

  fun validVolume {isAbs = _ : bool, vol} = vol = ""
  fun getVolume (_ : string) = ""

  fun fromString path = {isAbs = isAbsolute path, vol = "", arcs = arcsOf path}

  fun toString {isAbs = false, arcs = "" :: _, ...} = raise Path
    | toString {isAbs, vol = "", arcs} = (app checkArc arcs; assemble (isAbs, arcs))
    | toString _ = raise Path

  fun concat (path, more) =
    if isAbsolute more then raise Path
    else
      case rev (arcsOf path) of
        "" :: others => assemble (isAbsolute path, List.revAppend (others, arcsOf more))
      | arcs => assemble (isAbsolute path, List.revAppend (arcs, arcsOf more))

  fun getParent "/" = "/"
    | getParent path =
        let fun from reversed = assemble (isAbsolute path, rev reversed)
        in
          case rev (arcsOf path) of
            [] => parentArc
          | "" :: others => from (parentArc :: others)
          | "." :: others => from (parentArc :: others)
          | arcs as ".." :: _ => from (parentArc :: arcs)
          | [_] => if isAbsolute path then "/" else currentArc
          | _ :: others => from others
        end

  fun splitDirFile path =
    case rev (arcsOf path) of
      [] => {dir = "", file = ""}
    | file :: others => {dir = assemble (isAbsolute path, rev others), file = file}

  fun joinDirFile {dir, file} =
    (checkArc file;
     if dir = "" orelse String.isSuffix "/" dir then dir ^ file else dir ^ "/" ^ file)

  fun dir path = #dir (splitDirFile path)
  fun file path = #file (splitDirFile path)

  (* The dot must be neither the first nor the last character of the last arc. *)
  fun splitBaseExt path =
    case rev (String.fields (fn character => character = #".") (file path)) of
      ext :: _ :: _ =>
        if ext = "" orelse size ext + 1 = size (file path) then {base = path, ext = NONE}
        else {base = String.substring (path, 0, size path - size ext - 1), ext = SOME ext}
    | _ => {base = path, ext = NONE}

  fun joinBaseExt {base, ext} = case getOpt (ext, "") of "" => base | ext => base ^ "." ^ ext

  fun base path = #base (splitBaseExt path)
  fun ext path = #ext (splitBaseExt path)

  fun canonicalArcs path =
    let
      fun add ("", kept) = kept
        | add (".", kept) = kept
        | add ("..", []) = if isAbsolute path then [] else [parentArc]
        | add ("..", kept as last :: others) =
            if last = parentArc then parentArc :: kept else others
        | add (arc, kept) = arc :: kept
    in
      rev (foldl add [] (arcsOf path))
    end

  fun mkCanonical path =
    case assemble (isAbsolute path, canonicalArcs path) of "" => currentArc | path => path

  fun isCanonical path = path = mkCanonical path

  fun mkAbsolute {path, relativeTo} =
    if isRelative relativeTo then raise Path
    else if isAbsolute path then path
    else mkCanonical (concat (relativeTo, path))

  fun mkRelative {path, relativeTo} =
    let
      fun climb (down, up) =
        case map (fn _ => parentArc) up @ down of
          [] => currentArc
        | [""] => currentArc
        | arcs as "" :: _ => assemble (false, currentArc :: arcs)
        | arcs => assemble (false, arcs)
      fun diverge (down as next :: lower, up as first :: higher) =
            if next = first then diverge (lower, higher) else climb (down, up)
        | diverge ends = climb ends
    in
      if isRelative relativeTo then raise Path
      else if isRelative path then path
      else diverge (if isRoot path then [] else arcsOf path, canonicalArcs relativeTo)
    end

  fun fromUnixPath (path : string) = path
  fun toUnixPath (path : string) = path
end
