(* A library whose generator is paused between calls, and which handles a signal. *)
open MLton.Cont
val consumer : Int64.int t option ref = ref NONE
val producer : unit t option ref = ref NONE
fun yield n = callcc (fn k => (producer := SOME k; throw (valOf (!consumer), n)))
fun from n : Int64.int = (yield n; 1 + from (n + 1))
val () = _export "control_next" : (unit -> Int64.int) -> unit; (fn () =>
  callcc (fn k => (consumer := SOME k; case !producer of NONE => from 1 | SOME paused => throw (paused, ()))))

val handled : Int64.int ref = ref 0
val () = MLton.Signal.setHandler (Posix.Signal.usr1, MLton.Signal.Handler.simple (fn () => handled := !handled + 1))
val () = _export "control_handled" : (unit -> Int64.int) -> unit; (fn () =>
  let fun wait () = if !handled = 0 then wait () else !handled in wait () end)
