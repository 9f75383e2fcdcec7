val ticks = ref 0
fun spin () : unit = spin ()
val () =
  SMLofNJ.Cont.callcc (fn out =>
    ( Signals.setHandler (Signals.sigALRM, Signals.HANDLER (fn (_, _, k) => (ticks := !ticks + 1; if !ticks < 3 then k else out)))
    ; SMLofNJ.IntervalTimer.setIntTimer (SOME (Time.fromMilliseconds 20))
    ; spin () ))
val earlier = Signals.setHandler (Signals.sigALRM, Signals.IGNORE)
val () = SMLofNJ.IntervalTimer.setIntTimer NONE
val () = print (Bool.toString (!ticks >= 3) ^ (case earlier of Signals.HANDLER _ => " handler\n" | _ => " other\n"))
