(* flags: --skip polish *)
(* A number that waits in a frame is read from where the frame is now, which is not where it was at the capture. *)
val zero = length (CommandLine.arguments ())

fun leave n = if n > 0 then leave (n - 1) + 1 else MLton.Cont.callcc (fn k => (deep 20; MLton.Cont.throw (k, 0)))
and deep n = if n > 0 then (deep (n - 1); print "") else ()

fun sum (0, _) = 0.0
  | sum (n, r) = let val half = r / 2.0 val turns = real (leave n) val both = turns + half in both * 2.0 + sum (n - 1, both) end
fun mask (0, _) = 0w0
  | mask (n, w) = let val next = w * 0w3 val turns = Word.fromInt (leave n) val both = Word.xorb (turns, next) in both + mask (n - 1, both) end

val () = print (Real.toString (sum (3 + zero, 8.0)) ^ "\n")
val () = print (Word.toString (mask (3 + zero, 0w8)) ^ "\n")
