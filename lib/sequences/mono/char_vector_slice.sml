(* Messages call an abstract type by the name that it was first given. *)
local
  structure Substring :>
  sig
    type substring
    structure Slice : MONO_VECTOR_SLICE
      where type elem = char
      where type vector = string
      where type slice = substring
  end =
  struct
    structure Slice =
    struct
      structure Operations = VectorSliceOperations (Chars)
      open Operations
      type elem = char
      type vector = string
      type slice = char slice
    end
    type substring = Slice.slice
  end
in
  type substring = Substring.substring
  structure CharVectorSlice = Substring.Slice
end
