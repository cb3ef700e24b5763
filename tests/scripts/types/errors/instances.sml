(* Two instances of one signature match without a look at their values, but only if their types do. *)
(* options: check *)
(* status: 3 *)
signature ITEM = sig type t val item : t end
signature PAIR = sig structure Left : ITEM structure Right : ITEM end
signature SAME = sig include PAIR sharing Left = Right end
structure One : ITEM = struct type t = int val item = 1 end
structure Two : ITEM = struct type t = real val item = 2.0 end
structure Both : PAIR = struct structure Left = One structure Right = Two end

structure Wrong : ITEM where type t = string = One
(* error: the type `t` is int in the structure, but the signature requires string *)

structure Unshared : SAME = Both
(* error: the type `Right.t` is real in the structure, but the signature requires int *)

functor Compare (eqtype u structure Item : ITEM sharing type u = Item.t) = struct end
functor Pass (Item : ITEM) = Compare (type u = Item.t structure Item = Item)
(* error: the functor requires `Item.t` to be an equality type *)

structure Sealed :> ITEM = One
val leak = Sealed.item + 1
(* error: instances.sml:22: *)

functor Mix (A : PAIR) = struct val mixed = [A.Left.item, A.Right.item] end
(* error: instances.sml:25: *)

functor Fresh (Item : ITEM) :> ITEM = Item
functor Twice (Item : ITEM) = struct
  structure A = Fresh (Item) structure B = Fresh (Item) val both = [A.item, B.item]
end
(* error: instances.sml:30: *)

functor Misspelt (P : PAIR) = struct val x = P.Left.iten end
(* error: did you mean `P.Left.item`? *)
