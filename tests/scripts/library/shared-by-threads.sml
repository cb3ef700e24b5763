(* A table and a queue stay whole however often their users are pre-empted. *)
(* options: --time-slice 1 *)
use "support/check.sml";

val table : (int, int) Table.table = Table.new () and queue : int Queue.queue = Queue.mkQueue ();
fun work id () =
  ignore (List.tabulate (30, fn i =>
    (Table.insert (table, i, i);
     Table.insert (table, id, i);
     Table.remove (table, id) gives SOME i;
     Queue.enqueue (queue, i);
     Queue.enqueue (queue, Queue.dequeue queue))));
app Thread.join (map (Thread.spawn o work) [~1, ~2, ~3]);
Table.keys table gives List.tabulate (30, fn i => i);
(Queue.length queue, Queue.foldl op + 0 queue) gives (90, 3 * 435);
