(* One product of two such numbers would take a primitive hours. *)
(* options: --fuel 20000000 *)
(* status: 4 *)
(* error: fuel *)
(* heavy *)
val huge = IntInf.<< (1, 0w100000000) - 1
val square = huge * huge
