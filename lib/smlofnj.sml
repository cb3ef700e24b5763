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

  (* Release 1.0 lacked this, so `open` treats it specially: see types/scope.c. *)
  fun exnHistory exn =
    String.tokens (fn c => c = #"\n") ((_prim "exception_history" : exn -> string) exn)
end
