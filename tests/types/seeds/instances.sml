signature KEY = sig eqtype t val zero : t val next : t -> t end
signature BOX = sig
  structure Key : KEY
  type item
  type 'a table = (Key.t * 'a) list
  datatype shape = Empty | Full of item * Key.t
  exception Lost of item
  val make : Key.t -> item
  val index : item -> Key.t
  structure Inner : sig type u val wrap : item -> u val unwrap : u -> item end
end
signature PAIR = sig
  structure Key : KEY structure Left : BOX structure Right : BOX
  sharing Key = Left.Key = Right.Key
end
signature SAME = PAIR where type Left.item = string where type Right.item = string
signature MORE = sig include PAIR val cross : Left.item -> Right.item end
structure Ints : KEY = struct type t = int val zero = 0 fun next n = n + 1 end
structure Texts :> KEY = struct type t = string val zero = "" fun next s = s ^ "x" end
functor Box (structure Key : KEY type item val label : item) : BOX = struct
  structure Key = Key
  type item = item * Key.t
  type 'a table = (Key.t * 'a) list
  datatype shape = Full of item * Key.t | Empty
  exception Lost of item
  fun make key = (label, key)
  fun index (_, key) = key
  structure Inner = struct type u = item list fun wrap x = [x] val unwrap = hd end
end
functor Cross (P : PAIR) : MORE = struct
  open P
  fun cross item = Right.make (Key.next (Left.index item))
end
functor Swap (P : PAIR) : PAIR = struct
  structure Key = P.Key structure Left = P.Right structure Right = P.Left
end
functor Round (P : PAIR) = struct
  structure There = Cross (P)
  structure Back = Cross (Swap (There))
  fun round (item : P.Left.item) : P.Left.item = Back.cross (There.cross item)
  fun key (There.Left.Full (_, k)) = k | key P.Left.Empty = P.Key.zero
end
functor Seal (B : BOX) :> BOX where type Key.t = B.Key.t = B
structure A = Box (structure Key = Ints type item = string val label = "a")
structure B = Box (structure Key = Ints type item = real val label = 1.5)
structure C = Box (structure Key = Texts type item = unit val label = ())
structure D = Seal (A)
structure P : PAIR = struct structure Key = Ints structure Left = A structure Right = B end
structure Q : PAIR = struct structure Key = Ints structure Left = D structure Right = A end
structure R = Round (P)
structure S = Round (Q)
structure T : BOX where type Key.t = Texts.t = C
val a = size (#1 (R.round (A.make 1))) + R.key (A.Full (A.make 2, 3))
val b = #1 (R.There.cross (A.make 1)) + 1.0
val c = D.index (D.Inner.unwrap (D.Inner.wrap (S.round (D.make 4)))) + 1
val d = T.index (T.make Texts.zero) = Texts.next Texts.zero
val e = (raise D.Lost (D.make 1)) handle D.Lost item => D.index item
