use "support/check.sml";

(fn () => hd []) raises Empty;
(fn () => tl []) raises List.Empty;
(fn () => List.last []) raises Empty;
List.last [1, 2, 3] gives 3;
(List.nth ([1, 2], 1), List.take ([1, 2], 2), List.drop ([1, 2], 2)) gives (2, [1, 2], []);
(fn () => List.nth ([1, 2], 2)) raises Subscript;
app (fn n => ((fn () => List.nth ([1, 2], n)) raises Subscript;
              (fn () => List.take ([1, 2], n)) raises Subscript;
              (fn () => List.drop ([1, 2], n)) raises Subscript))
  [~1, 3, minInt, maxInt];
(fn () => List.tabulate (~1, fn i => i)) raises Size;
List.concat [[1], [], [2, 3], [4]] gives [1, 2, 3, 4];
[1, 2, 3] @ [4] @ [] gives [1, 2, 3, 4];
List.revAppend ([2, 1], [3]) gives [1, 2, 3];
List.partition (fn n => n mod 2 = 0) [1, 2, 3, 4] gives ([2, 4], [1, 3]);
List.mapPartial Int.fromString ["1", "x", "2"] gives [1, 2];
List.find (fn n => n > 1) [1, 2, 3] gives SOME 2;
(List.all (fn _ => false) [], List.exists (fn _ => true) []) gives (true, false);
map (List.collate Int.compare) [([], []), ([1], [1, 2]), ([2], [1, 2]), ([1], [])]
  gives [EQUAL, LESS, GREATER, GREATER];

(* Functions are applied from left to right, and no further than is needed. *)
visits (fn see => map see [1, 2, 3]) gives [1, 2, 3];
visits (fn see => List.tabulate (3, see)) gives [0, 1, 2];
visits (fn see => List.filter (fn x => (see x; true)) [1, 2, 3]) gives [1, 2, 3];
visits (fn see => foldr (see o #1) () [1, 2, 3]) gives [3, 2, 1];
visits (fn see => List.exists (fn x => (see x; x = 2)) [1, 2, 3]) gives [1, 2];

ListPair.zip ([1, 2, 3], ["a", "b"]) gives [(1, "a"), (2, "b")];
ListPair.unzip [(1, "a"), (2, "b")] gives ([1, 2], ["a", "b"]);
(fn () => ListPair.zipEq ([1], [])) raises ListPair.UnequalLengths;
(fn () => ListPair.foldrEq #3 0 ([], [1])) raises ListPair.UnequalLengths;
ListPair.foldr (fn (a, b, r) => a - b :: r) [] ([5, 7, 9], [1, 2]) gives [4, 5];
ListPair.foldlEq (fn (a, b, r) => a - b :: r) [] ([5, 7], [1, 2]) gives [5, 4];
(ListPair.all op = ([1], [1, 2]), ListPair.allEq op = ([1], [1, 2])) gives (true, false);
ListPair.exists op = ([1, 2], [0, 2]) gives true;
