signature TABLE =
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
end

structure Table :> TABLE =
struct
  (* Laid out by prims/table.c. Only primitives look inside a `cells`. *)
  type cells = unit array
  type ('k, 'v) table = cells
  exception NotFound

  val field = _prim "array_sub" : cells * int -> 'a
  fun entries table : cells = field (table, 0)
  fun size table : int = field (table, 2)
  fun isEmpty table = size table = 0
  fun valueAt (table, position) = field (entries table, position + 1)

  val new = _prim "table_new" : unit -> cells
  val copy = _prim "table_copy" : cells -> cells
  val clear = _prim "table_clear" : cells -> unit

  (* A position is good only until the table changes, so another thread must not run between
     finding one and using it. *)
  val enter = _prim "atomic_begin" : unit -> unit
  val leave = _prim "atomic_end" : unit -> unit

  fun locate (table, key : ''k, hash) =
    let
      fun after previous =
        let val position = (_prim "table_probe" : cells * int * int -> int) (table, hash, previous)
        in
          if position < 0 orelse field (entries table, position) = key then position
          else after position
        end
    in
      after ~1
    end

  fun findHashed (table, key, hash) =
    let val position = (enter (); locate (table, key, hash))
    in (if position < 0 then NONE else SOME (valueAt (table, position))) before leave () end

  fun insertHashed (table, key : ''k, hash, value : 'v) =
    let val position = (enter (); locate (table, key, hash))
    in
      if position < 0
      then (_prim "table_add" : cells * ''k * 'v * int -> unit) (table, key, value, hash)
      else (_prim "array_update" : cells * int * 'v -> unit) (entries table, position + 1, value);
      leave ()
    end

  fun find (table, key) = findHashed (table, key, Hash.hash key)
  fun contains (table, key) = isSome (find (table, key))
  fun lookup (table, key) = case find (table, key) of SOME value => value | NONE => raise NotFound
  fun insert (table, key, value) = insertHashed (table, key, Hash.hash key, value)

  fun update (table, key, f) =
    let val hash = Hash.hash key
    in insertHashed (table, key, hash, f (findHashed (table, key, hash))) end

  fun remove (table, key) =
    let
      val hash = Hash.hash key
      val position = (enter (); locate (table, key, hash))
      val found = if position < 0 then NONE else SOME (valueAt (table, position))
    in
      if position < 0 then () else (_prim "table_remove" : cells * int -> unit) (table, position);
      leave ();
      found
    end

  fun fold f initial table =
    let
      val contents = (_prim "table_contents" : cells -> cells) table
      val stop = (_prim "length" : cells -> int) contents
      fun loop (i, result) =
        if i = stop then result
        else loop (i + 2, f (field (contents, i), field (contents, i + 1), result))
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
