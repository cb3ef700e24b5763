structure SMLofNJ =
struct
  structure Cont =
  struct
    type 'a cont = 'a cont

    val callcc = callcc
    val throw = throw

    fun isolate (body : 'a -> unit) : 'a cont =
      (_prim "isolate" : unit array * ('a -> unit) -> 'a cont)
        ((_prim "root_new" : unit -> unit array) (), body)
  end
end
