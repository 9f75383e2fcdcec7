(* Multiplies matrices of reals row by row, with indices `i * n + j`. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 500 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val n = 150
fun matrix () = Array.tabulate (n * n, fn _ => real (random 10))
val a = matrix ()
val b = matrix ()
val c = Array.array (n * n, 0.0)
fun for (i, limit, body) = if i < limit then (body i; for (i + 1, limit, body)) else ()

fun addProduct (n, a, b, c) =
  for (0, n, fn i => for (0, n, fn k =>
    let val x = Array.sub (a, i * n + k)
    in for (0, n, fn j => Array.update (c, i * n + j, Array.sub (c, i * n + j) + x * Array.sub (b, k * n + j)))
    end))

fun round (r, total) = (addProduct (n, a, b, c); total + floor (Array.sub (c, r mod (n * n))))

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
