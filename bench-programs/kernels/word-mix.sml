(* Steps an array of 32-bit xorshift generators, and combines them. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 300000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val states = Array.tabulate (5003, fn _ => Word32.fromInt (1 + random 1000000))

fun shift x =
  let
    val x = Word32.xorb (x, Word32.<< (x, 0w13))
    val x = Word32.xorb (x, Word32.>> (x, 0w17))
  in Word32.xorb (x, Word32.<< (x, 0w5)) end

fun round (_, total) = (Array.modify shift states; total + Word32.toInt (Array.foldl Word32.xorb 0w0 states))

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
