val handled = ref 0
val () =
  MLton.Signal.setHandler (Posix.Signal.usr1, MLton.Signal.Handler.handler (fn thread =>
    (handled := !handled + 1; note (digest_ints (List.tabulate (3, fn i => i + !ticks))); takeTurns thread)))

(* Nothing happens between sending the signal and handling it, so the output does not depend on when that is. In a
   critical section, the handler must not have run. *)
fun interrupt () =
  asSameThread (fn () =>
    let
      val seen = !handled
      fun send () = Posix.Process.kill (Posix.Process.K_PROC (Posix.ProcEnv.getpid ()), Posix.Signal.usr1)
      fun count n = if n = 0 then !handled - seen else 1 + count (n - 1)
    in
      if dice 3 = 0 then MLton.Thread.atomically (fn () => (send (); note (count (opaque 2)))) else send ();
      while !handled = seen do ()
    end)

(* The timer interrupts at any safe point. Its handler allocates and collects, and changes nothing that is printed.
   It sets the timer afresh, so that the program gets its turn however slow the handler is. *)
val litter : int list list ref = ref []
fun setTimer () = MLton.Itimer.set (MLton.Itimer.Real, {value = Time.fromMicroseconds 100, interval = Time.zeroTime})
fun onTimer () =
  ( litter := List.tabulate (length (!litter), fn i => i) :: map rev (!litter)
  ; if length (!litter) > 4 then (litter := []; MLton.GC.collect ()) else ()
  ; setTimer () )
val () = (MLton.Signal.setHandler (Posix.Signal.alrm, MLton.Signal.Handler.simple onTimer); setTimer ())
