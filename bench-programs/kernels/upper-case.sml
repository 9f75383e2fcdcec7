(* Makes a copy of a string in capitals. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 500000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val text = CharVector.tabulate (20011, fn _ => chr (32 + random 95))

fun round (r, total) = total + ord (String.sub (String.map Char.toUpper text, r mod size text))

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
