signature ARRAY2 =
sig
  eqtype 'a array
  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}
  datatype traversal = RowMajor | ColMajor
  val array : int * int * 'a -> 'a array
  val fromList : 'a list list -> 'a array
  val tabulate : traversal -> int * int * (int * int -> 'a) -> 'a array
  val sub : 'a array * int * int -> 'a
  val update : 'a array * int * int * 'a -> unit
  val dimensions : 'a array -> int * int
  val nCols : 'a array -> int
  val nRows : 'a array -> int
  val row : 'a array * int -> 'a vector
  val column : 'a array * int -> 'a vector
  val copy : {src : 'a region, dst : 'a array, dst_row : int, dst_col : int} -> unit
  val appi : traversal -> (int * int * 'a -> unit) -> 'a region -> unit
  val app : traversal -> ('a -> unit) -> 'a array -> unit
  val foldi : traversal -> (int * int * 'a * 'b -> 'b) -> 'b -> 'a region -> 'b
  val fold : traversal -> ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val modifyi : traversal -> (int * int * 'a -> 'a) -> 'a region -> unit
  val modify : traversal -> ('a -> 'a) -> 'a array -> unit
end

structure Array2 : ARRAY2 =
struct
  (* The type is built in, since no type defined in ML admits equality whatever its elements are.
     It is laid out as a grid, whose cells are stored row after row. *)
  type 'a grid = {cells : 'a array, rows : int, columns : int}
  type 'a array = 'a array2
  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}
  datatype traversal = RowMajor | ColMajor

  val grid : 'a array -> 'a grid = cast
  val ofGrid : 'a grid -> 'a array = cast

  fun area (rows, columns) =
    if rows < 0 orelse columns < 0 then raise Size else rows * columns handle Overflow => raise Size

  fun array (rows, columns, x) =
    ofGrid {cells = Values.array (area (rows, columns), x), rows = rows, columns = columns}

  fun ofVector (rows, columns, vector) =
    ofGrid {cells = Values.thaw vector, rows = rows, columns = columns}

  fun fromList lists =
    let
      val columns = case lists of [] => 0 | first :: _ => length first
      fun asRow list = if length list = columns then vector list else raise Size
    in
      ofVector (length lists, columns, Values.concat (map asRow lists))
    end

  fun tabulate RowMajor (rows, columns, f) =
        ofVector (rows, columns,
                  Values.tabulate (area (rows, columns), fn k => f (k div columns, k mod columns)))
    | tabulate ColMajor (rows, columns, f) =
        let
          val byColumn = Values.tabulate (area (rows, columns), fn k => f (k mod rows, k div rows))
        in
          tabulate RowMajor (rows, columns, fn (i, j) => Values.vectorSub (byColumn, j * rows + i))
        end

  fun cells array = #cells (grid array)
  fun nRows array = #rows (grid array)
  fun nCols array = #columns (grid array)
  fun dimensions array = (nRows array, nCols array)

  (* As a word, a negative index is too large. *)
  fun checked (i : int, limit : int) = if (cast i : word) < cast limit then i else raise Subscript

  fun index ({rows, columns, ...} : 'a grid, i, j) =
    checked (i, rows) * columns + checked (j, columns)

  fun sub (array, i, j) = Values.arraySub (cells array, index (grid array, i, j))
  fun update (array, i, j, x) = Values.update (cells array, index (grid array, i, j), x)

  fun row (array, i) =
    Values.extractArray (cells array, checked (i, nRows array) * nCols array, nCols array)

  fun column (array, j) =
    let val j = checked (j, nCols array)
    in Values.tabulate (nRows array, fn i => sub (array, i, j)) end

  (* How many rows, or columns, a region has from `start`, where the array has `limit`. *)
  fun extent (start, wanted, limit) =
    if start < 0 orelse start > limit then raise Subscript
    else
      case wanted of
        NONE => limit - start
      | SOME n => if n < 0 orelse n > limit - start then raise Subscript else n

  fun measure ({base, row, col, nrows, ncols} : 'a region) =
    (extent (row, nrows, nRows base), extent (col, ncols, nCols base))

  fun foldRange (start, count, f, initial) =
    let fun loop (i, result) = if i < start + count then loop (i + 1, f (i, result)) else result
    in loop (start, initial) end

  fun foldi order f initial (region as {base, row, col, ...} : 'a region) =
    let
      val (rows, columns) = measure region
      fun visit (i, j, result) = f (i, j, sub (base, i, j), result)
      fun across (i, result) = foldRange (col, columns, fn (j, r) => visit (i, j, r), result)
      fun down (j, result) = foldRange (row, rows, fn (i, r) => visit (i, j, r), result)
    in
      case order of
        RowMajor => foldRange (row, rows, across, initial)
      | ColMajor => foldRange (col, columns, down, initial)
    end

  fun whole array = {base = array, row = 0, col = 0, nrows = NONE, ncols = NONE}

  fun fold order f initial array = foldi order (fn (_, _, x, r) => f (x, r)) initial (whole array)
  fun appi order f region = foldi order (fn (i, j, x, ()) => f (i, j, x)) () region
  fun app order f array = fold order (fn (x, ()) => f x) () array

  fun modifyi order f (region : 'a region) =
    appi order (fn (i, j, x) => update (#base region, i, j, f (i, j, x))) region

  fun modify order f array = modifyi order (fn (_, _, x) => f x) (whole array)

  (* The two may overlap, so rows that move down are copied from the last. *)
  fun copy {src as {base, row, col, ...} : 'a region, dst, dst_row, dst_col} =
    let
      val (rows, columns) = measure src
      val _ = measure {base = dst, row = dst_row, col = dst_col,
                       nrows = SOME rows, ncols = SOME columns}
      fun copyRow i =
        Values.copyArray (cells base, (row + i) * nCols base + col, columns,
                          cells dst, (dst_row + i) * nCols dst + dst_col)
    in
      foldRange (0, rows, fn (i, ()) => copyRow (if dst_row > row then rows - 1 - i else i), ())
    end
end
