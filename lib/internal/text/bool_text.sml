(* The members of Bool that read text. *)
structure BoolText =
struct
  fun scan getc source =
    Scan.keyword [("true", true), ("false", false)] getc (StringCvt.skipWS getc source)

  fun fromString text = StringCvt.scanString scan text
end
