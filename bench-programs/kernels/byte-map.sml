(* Maps an array of bytes in place, and counts those in a range. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 150000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val bytes = Word8Array.tabulate (20011, fn _ => Word8.fromInt (random 256))

fun round (r, total) =
  ( Word8Array.modify (fn b => Word8.xorb (b + Word8.fromInt r, 0wx5A)) bytes
  ; total + Word8Array.foldl (fn (b, n) => if b >= 0w48 andalso b < 0w58 then n + 1 else n) 0 bytes )

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
