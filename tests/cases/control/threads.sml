(* Threads that switch from deep in their stacks and inside handlers, and the misuses that raise Fail. *)
open MLton.Thread
val ready : Runnable.t list ref = ref []
fun next () = hd (!ready) before ready := tl (!ready)
fun enqueue thread = ready := !ready @ [thread]
fun yield () = switch (fn me => (enqueue (prepare (me, ())); next ()))
fun spawn work = enqueue (prepare (new (fn () => (work (); switch (fn _ => next ()))), ()))

exception Stop of int
fun build 0 = [] | build n = (if n mod 100 = 0 then yield () else (); Int.toString n :: build (n - 1))
fun fall 0 = (yield (); raise Stop 0) | fall n = 1 + fall (n - 1)
val () = spawn (fn () => print (Int.toString (size (concat (build 300))) ^ "\n"))
val () = spawn (fn () => print (Int.toString (fall 500 handle Stop n => n + 7) ^ "\n"))
val () = spawn (fn () => print (Int.toString (size (concat (build 200))) ^ "\n"))
val () = while not (null (!ready)) do yield ()

(* What the function of a switch stores is seen afterwards. *)
fun noted () = let val mark = ref 0 val n = switch (fn me => (mark := 5; prepare (prepend (me, size), "ab"))) in n + !mark end
val () = print (Int.toString (noted ()) ^ "\n")

fun attempt name action = (action (); print (name ^ ": fine\n")) handle Fail _ => print (name ^ ": Fail\n")
val () = attempt "twice" (fn () => let val t = new ignore in ignore (prepare (t, ())); ignore (prepare (t, ())) end)
val () = attempt "nested" (fn () => switch (fn me => (yield (); prepare (me, ()))))
val () = attempt "raising" (fn () => switch (fn _ => raise Fail "no"))
val () = attempt "atomic" (fn () => (atomicBegin (); atomicSwitch (fn me => prepare (me, ()))))
val () = print (case atomicState () of AtomicState.NonAtomic => "not atomic\n" | _ => "atomic\n")
