(* The arrays and vectors of SML/NJ's Unsafe, with every check kept. *)
structure Unsafe =
struct
  structure Array =
  struct
    val sub = Array.sub and update = Array.update and create = Array.array
  end

  structure Vector =
  struct
    val sub = Vector.sub
    fun create (count, items) = Vector.fromList (List.take (items, count))
  end

  structure CharVector = struct val sub = CharVector.sub end
  structure Word8Vector = struct val sub = Word8Vector.sub end

  structure CharArray =
  struct
    val sub = CharArray.sub and update = CharArray.update
    fun create count = CharArray.array (count, #"\000")
  end

  structure Word8Array =
  struct
    val sub = Word8Array.sub and update = Word8Array.update
    fun create count = Word8Array.array (count, 0w0)
  end

  structure Real64Array =
  struct
    val sub = RealArray.sub and update = RealArray.update
    fun create count = RealArray.array (count, 0.0)
  end
end
