(* Multiplies matrices of reals by rows and columns. Its sums must keep their order. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 300 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val n = 150
fun matrix () = Array.tabulate (n * n, fn _ => real (random 10))
val a = matrix ()
val b = matrix ()
val c = Array.array (n * n, 0.0)

fun entry index =
  let
    val (i, j) = (index div n, index mod n)
    fun sum (k, s) = if k = n then s else sum (k + 1, s + Array.sub (a, i * n + k) * Array.sub (b, k * n + j))
  in sum (0, 0.0) end

fun round (r, total) =
  (Array.modifyi (fn (index, x) => x + entry index) c; total + floor (Array.sub (c, r mod (n * n))))

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
