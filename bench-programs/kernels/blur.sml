(* Blurs a row of pixels, computing on ints. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 150000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val count = 20011
val pixels = Word8Array.tabulate (count, fn _ => Word8.fromInt (random 256))
val blurred = Word8Array.array (count, 0w0)
fun for (i, limit, body) = if i < limit then (body i; for (i + 1, limit, body)) else ()
fun pixel i = Word8.toInt (Word8Array.sub (pixels, i))

fun round (r, total) =
  ( Word8Array.update (pixels, r mod count, Word8.fromInt r)
  ; for (1, count - 1, fn i =>
      Word8Array.update (blurred, i, Word8.fromInt ((pixel (i - 1) + 2 * pixel i + pixel (i + 1)) div 4)))
  ; total + Word8.toInt (Word8Array.sub (blurred, r mod count)) )

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
