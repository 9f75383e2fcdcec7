(* Adds one array of ints to another, and sums the result. Only Standard ML tests for overflow. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 150000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val count = 5003
val totals = Array.array (count, 0)
val amounts = Array.tabulate (count, fn _ => random 201 - 100)

fun round (_, total) =
  (Array.modifyi (fn (i, x) => x + Array.sub (amounts, i)) totals; total + Array.foldl op+ 0 totals)

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
