structure Generator :>
sig
  type 'a generator

  val new : (('a -> unit) -> unit) -> 'a generator
  val next : 'a generator -> 'a option
end =
struct
  open Control Atomic

  datatype 'a state =
    Paused of unit cont
  | Running of 'a option cont (* for this consumer *)
  | Raised of exn (* on its way to the consumer, in an atomic section *)
  | Ended

  (* While it runs, the root's `rootWaiting` is the root of its consumer. *)
  type 'a generator = {root : node, state : 'a state ref}

  (* Whether the running code is the body with this root, or a generator that it is waiting for.
     Throws can leave a cycle of waiting roots; `mark` moves ever more rarely, to detect one. *)
  fun isWithin root =
    let
      fun search (here, mark, steps, stride) =
        same (here, root) orelse
        not (isVacant (here, rootWaiting)) andalso
        let val above = get (here, rootWaiting)
        in
          not (same (above, mark)) andalso
          (if steps = stride then search (above, above, 1, 2 * stride)
           else search (above, mark, steps + 1, stride))
        end
    in
      search (currentRoot (), currentRoot (), 1, 1)
    end

  fun refuse message = (leave (); raise Fail message)

  (* Enters the new state, after which another thread may ask, and answers the consumer. *)
  fun answer ({root, state}, newState, result) =
    case !state of
      Running consumer =>
        if same (currentRoot (), root) orelse isWithin root
        then (vacate (root, rootWaiting); state := newState; throw consumer result)
        else refuse "Generator: yield was called outside the generator's body"
    | _ => refuse "Generator: the body went on while no value was asked for"

  fun new body =
    let
      val generator as {root, state} = {root = newRoot (), state = ref Ended}
      fun yield value = callcc (fn here => answer (generator, Paused here, SOME value))
      fun start () : unit =
        answer (generator,
                (body yield : unit; Ended) handle problem => (enter (); Raised problem),
                NONE)
    in
      state := Paused (isolate (root, start));
      generator
    end

  fun ended state =
    case !state of
      Raised problem => (state := Ended; leave (); relay problem)
    | _ => NONE

  fun next ({root, state} : 'a generator) =
    (enter ();
     case !state of
       Paused producer =>
         (case callcc (fn here =>
                 (state := Running here;
                  set (root, rootWaiting, currentRoot ());
                  leave ();
                  throw producer ())) of
            NONE => ended state
          | result => result)
     | Ended => (leave (); NONE)
     | _ => refuse "Generator.next: the generator is already running")
end
