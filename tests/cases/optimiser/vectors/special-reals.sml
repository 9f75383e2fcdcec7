(* Loops on vectors treat NaNs, infinities and signed zeros as other code does, and obey the rounding mode. *)
val n = 23 + length (CommandLine.arguments ())
val specials = Vector.fromList [0.0, ~0.0, 0.0 / 0.0, Real.posInf, Real.negInf, 1.0, ~2.5]
fun sample step = Array.tabulate (n, fn i => Vector.sub (specials, i div step mod 7))
fun show x = if Real.isNan x then "nan" else (if Real.signBit x then "-" else "") ^ Real.fmt StringCvt.EXACT (abs x)
fun report (name, a) = print (name ^ Array.foldr (fn (x, rest) => " " ^ show x ^ rest) "\n" a)
fun zip (name, f) =
  let val (a, b) = (sample 1, sample 3) in Array.modifyi (fn (i, x) => f (x, Array.sub (b, i))) a; report (name, a) end

val () = zip ("less", fn (x, y) => if x < y then x else y)
val () = zip ("not at least", fn (x, y) => if x >= y then y else x)
val () = zip ("equal", fn (x, y) => if Real.== (x, y) then 1.0 else 0.0)
val () = zip ("unequal", fn (x, y) => if Real.!= (x, y) then ~x else abs y)
val () = zip ("quotient", fn (x, y) => x / y)
val () = zip ("root", fn (x, y) => Math.sqrt x - y)
val () = zip ("floor", fn (x, y) => Real.realFloor x * Real.realCeil y)
val () = print (Int.toString (#1 (valOf (Array.findi (fn (i, x) => i > 11 andalso not (x <= x)) (sample 1)))) ^ "\n")
