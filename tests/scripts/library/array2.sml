use "support/check.sml";

open Array2;
fun grid order = tabulate order (3, 3, fn (i, j) => 3 * i + j);
fun cells array = rev (fold RowMajor op :: [] array);
fun square (array, at) = {base = array, row = at, col = at, nrows = SOME 2, ncols = SOME 2};

cells (grid ColMajor) gives cells (grid RowMajor);
visits (fn see => tabulate ColMajor (2, 2, see)) gives [(0, 0), (1, 0), (0, 1), (1, 1)];
visits (fn see => appi ColMajor (see o #3) (square (grid RowMajor, 1))) gives [4, 7, 5, 8];
(row (grid RowMajor, 1), column (grid RowMajor, 1)) gives (vector [3, 4, 5], vector [1, 4, 7]);
map dimensions [fromList [], fromList [[], []], array (0, 5, 1)] gives [(0, 0), (2, 0), (0, 5)];
grid RowMajor = grid RowMajor gives false;
let val a = array (1, 1, 0.5) in (a = a, a = array (1, 1, 0.5)) end gives (true, false);
array (0, 0, not) = array (0, 0, not) gives false;

(fn () => fromList [[1], [2, 3]]) raises Size;
(fn () => array (~1, ~1, 0)) raises Size;
(fn () => array (maxInt, maxInt, 0)) raises Size;
List.app (fn (i, j) => (fn () => sub (grid RowMajor, i, j)) raises Subscript)
  [(0, 3), (3, 0), (1, ~1), (maxInt, maxInt)];
(fn () => column (array (0, 2, 0), 2)) raises Subscript;
(fn () => appi RowMajor ignore (square (grid RowMajor, 2))) raises Subscript;

fun moved (from, to) =
  let val a = grid RowMajor
  in copy {src = square (a, from), dst = a, dst_row = to, dst_col = to}; cells a end;
moved (0, 1) gives [0, 1, 2, 3, 0, 1, 6, 3, 4];
moved (1, 0) gives [4, 5, 2, 7, 8, 5, 6, 7, 8];
(fn () => moved (0, 2)) raises Subscript;
let val a = grid RowMajor in modifyi RowMajor (~ o #3) (square (a, 0)); cells a end
  gives [0, ~1, 2, ~3, ~4, 5, 6, 7, 8];
