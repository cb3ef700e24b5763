use "support/check.sml";

(* Runs `build` three times over, by returning again and again from its call on `at`, and gives
   every result as it is at the very end. *)
fun thrice (at, build) =
  let
    val again = ref NONE and results = ref []
    fun element i = if i = at then callcc (fn k => (again := SOME k; i)) else i
    val result = build element
  in
    results := result :: !results;
    if length (!results) < 3 then throw (valOf (!again)) (6 + length (!results)) else rev (!results)
  end;

fun expected at = map (fn x => List.tabulate (3, fn i => if i = at then x else i)) [at, 7, 8];
fun check (build, items) =
  app (fn at => map items (thrice (at, build)) gives expected at) [0, 1, 2];
fun ofVector vector = Vector.foldr op :: [] vector;
fun ofString text = map ord (explode text);

check (fn f => List.tabulate (3, f), fn list => list);
check (fn f => map f [0, 1, 2], fn list => list);
check (fn f => ListPair.map (f o #1) ([0, 1, 2], [0, 1, 2]), fn list => list);
check (fn f => Vector.tabulate (3, f), ofVector);
check (fn f => Vector.map f (vector [0, 1, 2]), ofVector);
check (fn f => VectorSlice.map f (VectorSlice.full (vector [0, 1, 2])), ofVector);
check (fn f => Array.tabulate (3, f), ofVector o Array.vector);
check (fn f => Array2.tabulate Array2.ColMajor (1, 3, f o #2),
       fn a => ofVector (Array2.row (a, 0)));
check (fn f => CharVector.tabulate (3, chr o f), ofString);
check (fn f => String.map (chr o f o ord) "\000\001\002", ofString);
check (fn f => String.translate (str o chr o f o ord) "\000\001\002", ofString);
check (fn f => Word8Vector.tabulate (3, Word8.fromInt o f), ofString o Byte.bytesToString);

(* What is done to one array does not show in the next. *)
fun spoiled array = Array.sub (array, 0) before Array.update (array, 0, 9);
thrice (1, fn f => spoiled (Array.tabulate (3, f))) gives [0, 0, 0];
