(* Masks, timers and critical sections need no safe points, and nothing of continuations. *)
(* lacks: bareml_signal_is_waiting *)
(* lacks: moves_frames *)
open MLton.Signal
val () = MLton.Thread.atomically (fn () => setHandler (Posix.Signal.pipe, Handler.ignore))
val () = (Mask.block (handled ()); setHandler (Posix.Signal.int, getHandler Posix.Signal.pipe))
val () = while isSome (TextIO.inputLine TextIO.stdIn) do ()
