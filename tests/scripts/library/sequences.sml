use "support/check.sml";

(* The same checks, for each family of vectors, arrays and slices. *)
functor Check (
  structure V : MONO_VECTOR
  structure A : MONO_ARRAY where type elem = V.elem where type vector = V.vector
  structure VS : MONO_VECTOR_SLICE where type elem = V.elem where type vector = V.vector
  structure AS : MONO_ARRAY_SLICE where type elem = V.elem where type vector = V.vector
    where type array = A.array where type vector_slice = VS.slice
  val make : int -> V.elem
  val number : V.elem -> int) =
struct
  fun items vector = V.foldr (fn (x, rest) => number x :: rest) [] vector
  val v = V.tabulate (4, make)
  fun after change = let val a = A.tabulate (4, make) in change a : unit; items (A.vector a) end
  fun compare (x, y) = Int.compare (number x, number y)

  val () = (
    app (fn n => ((fn () => V.tabulate (n, make)) raises Size;
                  (fn () => A.tabulate (n, make)) raises Size;
                  (fn () => A.array (n, make 0)) raises Size))
      [~1, V.maxLen + 1, maxInt, minInt];
    app (fn i => ((fn () => V.sub (v, i)) raises Subscript;
                  (fn () => V.update (v, i, make 0)) raises Subscript;
                  (fn () => after (fn a => A.update (a, i, make 0))) raises Subscript;
                  (fn () => VS.sub (VS.full v, i)) raises Subscript;
                  (fn () => VS.slice (v, i, SOME 1)) raises Subscript;
                  (fn () => VS.slice (v, 1, SOME i)) raises Subscript;
                  (fn () => after (fn a => A.copyVec {src = v, dst = a, di = i})) raises Subscript))
      [~1, 4, maxInt, minInt];
    (items (V.update (v, 1, make 9)), items v) gives ([0, 9, 2, 3], [0, 1, 2, 3]);
    items (V.concat [v, V.fromList [], V.fromList [make 7]]) gives [0, 1, 2, 3, 7];
    V.length (V.concat []) gives 0;
    items (V.mapi (fn (i, x) => make (i + number x)) v) gives [0, 2, 4, 6];
    V.foldli (fn (i, _, rest) => i :: rest) [] v gives [3, 2, 1, 0];
    V.foldri (fn (i, _, rest) => i :: rest) [] v gives [0, 1, 2, 3];
    Option.map #1 (V.findi (fn (_, x) => number x > 1) v) gives SOME 2;
    (V.exists (fn x => number x = 3) v, V.all (fn x => number x < 3) v) gives (true, false);
    V.collate compare (v, V.tabulate (3, make)) gives GREATER;
    (A.fromList [] = A.fromList [], A.array (1, make 0) = A.array (1, make 0)) gives (false, false);
    after (A.modify (fn x => make (2 * number x))) gives [0, 2, 4, 6];

    (* A slice counts from its own start, and cannot reach outside itself. *)
    let val middle = VS.slice (v, 1, SOME 2)
    in
      visits (fn see => VS.appi (fn (i, x) => see (i, number x)) middle) gives [(0, 1), (1, 2)];
      (fn () => VS.sub (middle, 2)) raises Subscript;
      (fn () => VS.subslice (middle, 3, NONE)) raises Subscript;
      items (VS.concat [middle, middle]) gives [1, 2, 1, 2];
      items (VS.mapi (make o #1) middle) gives [0, 1];
      isSome (VS.getItem (VS.subslice (middle, 2, NONE))) gives false;
      after (fn a => AS.copyVec {src = middle, dst = a, di = 2}) gives [0, 1, 1, 2]
    end;
    after (fn a => AS.modifyi (make o #1) (AS.slice (a, 2, NONE))) gives [0, 1, 0, 1];
    (fn () => after (fn a => AS.update (AS.slice (a, 0, SOME 1), 1, make 0))) raises Subscript;
    after (fn a => AS.copy {src = AS.slice (a, 0, SOME 3), dst = a, di = 1}) gives [0, 0, 1, 2];
    after (fn a => AS.copy {src = AS.slice (a, 1, NONE), dst = a, di = 0}) gives [1, 2, 3, 3])
end;

structure Chars = Check (
  structure V = CharVector and A = CharArray and VS = CharVectorSlice and AS = CharArraySlice
  val make = chr and number = ord);
structure Bytes = Check (
  structure V = Word8Vector and A = Word8Array and VS = Word8VectorSlice and AS = Word8ArraySlice
  val make = Word8.fromInt and number = Word8.toInt);
(* These are Vector, Array and their slices, at one type. *)
structure Reals = Check (
  structure V = RealVector and A = RealArray and VS = RealVectorSlice and AS = RealArraySlice
  val make = real and number = round);

(* New values, copied within an array too large to be young, survive collection. *)
val large = Array.array (1000, [0]);
Array.modifyi (fn (i, _) => [i]) large;
ArraySlice.copy {src = ArraySlice.slice (large, 0, SOME 999), dst = large, di = 1};
List.tabulate (2000, Int.toString);
Array.foldli (fn (i, x, all) => all andalso x = [Int.max (i - 1, 0)]) true large gives true;
Vector.map Int.toString (vector [1, 2]) gives vector ["1", "2"];
