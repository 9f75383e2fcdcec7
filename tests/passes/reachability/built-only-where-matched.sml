(* `Broken` is built only in the arm that matches it, so no state is ever that. *)
(* lacks: repairing *)
datatype state = Idle | Busy | Broken
fun step Idle = Busy | step Busy = Idle | step Broken = (print "repairing"; Broken)
fun run (0, state) = state | run (n, state) = step (run (n - 1, state))
val () = print (if run (length (CommandLine.arguments ()), Idle) = Idle then "idle" else "busy")
