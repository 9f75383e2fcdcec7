(* Searches a text for the end of each line. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 80000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val text = CharVector.tabulate (20011, fn _ => if random 70 = 0 then #"\n" else chr (32 + random 95))

fun lineEnd i = if i < size text andalso String.sub (text, i) <> #"\n" then lineEnd (i + 1) else i
fun longest (i, best) =
  if i >= size text then best else let val j = lineEnd i in longest (j + 1, Int.max (best, j - i)) end

fun round (r, total) = total + longest (r mod 1000, 0)

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
