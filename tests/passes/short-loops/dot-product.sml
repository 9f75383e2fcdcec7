(* The inner loop has three turns, so its product is written out three times. *)
(* norms has 3: real_mul *)
fun norms (_, 0) = 0.0
  | norms (points, n) =
      let fun go (k, sum) = if k < 3 then go (k + 1, sum + Array.sub (points, k) * Array.sub (points, n)) else sum
      in norms (points, n - 1) + go (0, 0.0) end
val n = length (CommandLine.arguments ())
val () = print (Int.toString (floor (norms (Array.tabulate (n + 3, real), n))))
