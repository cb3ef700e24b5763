(* The signature has no name, so a later version can add to it without breaking a program. *)
structure Table :>
sig
  type ('k, 'v) table
  exception NotFound
  val new : unit -> (''k, 'v) table
  val fromList : (''k * 'v) list -> (''k, 'v) table
  val copy : ('k, 'v) table -> ('k, 'v) table
  val size : ('k, 'v) table -> int
  val isEmpty : ('k, 'v) table -> bool
  val contains : (''k, 'v) table * ''k -> bool
  val find : (''k, 'v) table * ''k -> 'v option
  val lookup : (''k, 'v) table * ''k -> 'v
  val insert : (''k, 'v) table * ''k * 'v -> unit
  val update : (''k, 'v) table * ''k * ('v option -> 'v) -> unit
  val remove : (''k, 'v) table * ''k -> 'v option
  val clear : ('k, 'v) table -> unit
  val app : ('k * 'v -> unit) -> ('k, 'v) table -> unit
  val fold : ('k * 'v * 'a -> 'a) -> 'a -> ('k, 'v) table -> 'a
  val toList : ('k, 'v) table -> ('k * 'v) list
  val keys : ('k, 'v) table -> 'k list
  val values : ('k, 'v) table -> 'v list
end =
struct
  (* Laid out by prims/table.c. Each change is one primitive, so threads cannot tear it. *)
  type cells = unit array
  type ('k, 'v) table = cells
  exception NotFound

  val new = _prim "table_new" : unit -> cells
  val copy = _prim "table_copy" : cells -> cells
  val clear = _prim "table_clear" : cells -> unit
  val size = _prim "table_size" : cells -> int

  (* The int is the hash of the key. *)
  val findHashed = _prim "table_find" : cells * ''k * int -> 'v option
  val insertHashed = _prim "table_insert" : cells * ''k * int * 'v -> unit
  val removeHashed = _prim "table_remove" : cells * ''k * int -> 'v option

  fun isEmpty table = size table = 0
  fun find (table, key) = findHashed (table, key, Hash.hash key)
  fun contains (table, key) = isSome (find (table, key))
  fun lookup (table, key) = case find (table, key) of SOME value => value | NONE => raise NotFound
  fun insert (table, key, value) = insertHashed (table, key, Hash.hash key, value)
  fun remove (table, key) = removeHashed (table, key, Hash.hash key)

  fun update (table, key, f) =
    let val hash = Hash.hash key
    in insertHashed (table, key, hash, f (findHashed (table, key, hash))) end

  fun fold f initial table =
    let
      val contents = (_prim "table_contents" : cells -> cells) table
      val stop = (_prim "length" : cells -> int) contents
      fun item i = (_prim "array_sub" : cells * int -> 'a) (contents, i)
      fun loop (i, result) =
        if i = stop then result else loop (i + 2, f (item i, item (i + 1), result))
    in
      loop (0, initial)
    end

  fun collect f table = rev (fold (fn (key, value, rest) => f (key, value) :: rest) [] table)
  fun toList table = collect (fn entry => entry) table
  fun keys table = collect (fn (key, _) => key) table
  fun values table = collect (fn (_, value) => value) table

  fun fromList pairs =
    let val table = new ()
    in app (fn (key, value) => insert (table, key, value)) pairs; table end

  fun app f table = fold (fn (key, value, ()) => f (key, value)) () table
end
