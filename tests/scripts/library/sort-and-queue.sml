use "support/check.sml";

(* Sorting is stable at every length: compare with insertion. *)
fun later ((a, _), (b, _)) = a > (b : int);
fun insert (x, y :: rest) = if later (x, y) then y :: insert (x, rest) else x :: y :: rest
  | insert (x, []) = [x];
List.tabulate (40, fn n =>
  let val items = List.tabulate (n, fn i => (i * i * 7 mod 11, i))
  in ListMergeSort.sort later items gives foldr insert [] items end);
ListMergeSort.uniqueSort Int.compare [3, 1, 3, 2, 1] gives [1, 2, 3];
map (ListMergeSort.sorted op >) [[], [1, 1, 2], [1, 3, 2]] gives [true, true, false];

val queue : int Queue.queue = Queue.mkQueue ();
(fn () => Queue.dequeue queue) raises Queue.Dequeue;
(fn () => Queue.head queue) raises Queue.Dequeue;
(Queue.next queue, Queue.peek queue, Queue.isEmpty queue) gives (NONE, NONE, true);
app (fn n => Queue.enqueue (queue, n)) [1, 2, 3, 4];
(Queue.dequeue queue, Queue.head queue, Queue.length queue) gives (1, 2, 3);
Queue.enqueue (queue, 5);
Queue.delete (queue, fn n => n = 3);
Queue.contents (Queue.map ~ queue) gives [~2, ~4, ~5];
(Queue.foldl op :: [] queue, Queue.foldr op :: [] queue) gives ([5, 4, 2], [2, 4, 5]);
visits (fn see => Queue.app see queue) gives [2, 4, 5];
Queue.clear queue;
Queue.isEmpty queue gives true;
