(* Keys that defeat simple hashes, and a key that comes and goes: quadratic work on any of these
   would not end in the time allowed. *)
(* heavy *)
use "support/check.sml";

fun fill (count, make) =
  let val table = Table.fromList (List.tabulate (count, fn i => (make i, i)))
  in (Table.size table, Table.lookup (table, make 77)) gives (count, 77); table end;

fun blocks i = String.translate (fn #"0" => "Aa" | _ => "BB") (Int.fmt StringCvt.BIN (i + 131072));
fill (131072, blocks);
val prefix = List.tabulate (70, fn _ => 0);
fill (20000, fn i => prefix @ [i]);
val table = fill (300000, fn i => i * 0x100000000);
List.tabulate (300000, fn _ => (Table.insert (table, 1, 1); Table.remove (table, 1) gives SOME 1));
