(* The output half of TextIO.StreamIO. *)
structure TextOutput =
struct
  structure Files = FileOutput (
    structure PrimIO = TextPrimIO
    structure Vector = CharVector
    structure VectorSlice = CharVectorSlice
    val arrayBase = CharArraySlice.base
    val isNewline = SOME (fn character => character = #"\n"))

  open Files

  fun outputSubstr (stream, text) = output (stream, CharVectorSlice.vector text)
end
