(* `early` is declared before any continuation exists, and stays a global. `late` may be declared twice. *)
(* emit: convert *)
(* has: early: i64 *)
(* lacks: late: i64 *)
val saved : unit MLton.Cont.t option ref = ref NONE
val early = length (CommandLine.arguments ())
val () = MLton.Cont.callcc (fn k => saved := SOME k)
val late = length (CommandLine.arguments ())
fun sum () = early + late
val () = if sum () > 0 then MLton.Cont.throw (valOf (!saved), ()) else ()
