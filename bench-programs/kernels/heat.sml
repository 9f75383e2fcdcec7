(* A three-point stencil on reals, there and back. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 100000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val count = 5003
val rod = Array.tabulate (count, fn _ => real (random 1000))
val next = Array.tabulate (count, fn i => Array.sub (rod, i))
fun for (i, limit, body) = if i < limit then (body i; for (i + 1, limit, body)) else ()

fun step (from, to) =
  for (1, Array.length from - 1, fn i =>
    Array.update (to, i, 0.25 * (Array.sub (from, i - 1) + Array.sub (from, i + 1)) + 0.5 * Array.sub (from, i)))

fun round (r, total) = (step (rod, next); step (next, rod); total + floor (Array.sub (rod, r mod count)))

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
