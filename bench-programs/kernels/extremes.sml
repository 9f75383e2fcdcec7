(* Finds the least and the greatest of an array of ints, with `while` and refs. *)
(* quick size: 2 *)

val rounds = case CommandLine.arguments () of [] => 150000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

val count = 5003
val numbers = Array.tabulate (count, fn _ => random 1000000)

fun spread numbers =
  let val (i, least, greatest) = (ref 0, ref (Array.sub (numbers, 0)), ref (Array.sub (numbers, 0)))
  in
    while !i < Array.length numbers do
      ( least := Int.min (!least, Array.sub (numbers, !i))
      ; if Array.sub (numbers, !i) > !greatest then greatest := Array.sub (numbers, !i) else ()
      ; i := !i + 1 )
    ; !greatest - !least
  end

fun round (r, total) = (Array.update (numbers, r mod count, random 1000000); total + spread numbers)

fun repeat (r, total) = if r < rounds then repeat (r + 1, round (r, total)) else total
val () = print (Int.toString (repeat (0, 0)) ^ "\n")
