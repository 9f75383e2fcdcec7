(* Passes a token 100 times round a ring of `n` threads. Each adds a number that it keeps on its own stack. *)
(* quick size: 20 *)

val n : int = case CommandLine.arguments () of [] => 100000 | arg :: _ => valOf (Int.fromString arg)
val laps : int = 100
fun mix (x : int, sum : int) : int = (sum * 31 + x) mod 1000000007

(* The threads that wait for the token. The last place is the main thread's. *)
val waiting : int MLton.Thread.t option array = Array.array (n + 1, NONE)

(* Hands the token to the next place, and gives it once it has come round. *)
fun pass (place : int, token : int) : int =
  MLton.Thread.switch (fn me =>
    ( Array.update (waiting, place, SOME me)
    ; MLton.Thread.prepare (valOf (Array.sub (waiting, if place = n then 0 else place + 1)), token) ))

fun member (place : int, own : int) (token : int) : unit =
  member (place, (own + token) mod 1009) (pass (place, mix (own, token)))

fun run (0 : int, token : int) : int = token
  | run (lap, token) = run (lap - 1, pass (n, token))

val () = Array.modifyi (fn (i, _) => if i < n then SOME (MLton.Thread.new (member (i, i))) else NONE) waiting
val () = print (Int.toString (run (laps, 1)) ^ "\n")
