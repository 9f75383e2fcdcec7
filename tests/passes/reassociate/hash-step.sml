(* The constant joins the parameter, which is ready early, and not the sum with the product. *)
(* mix has: add v1, 12345 *)
fun mix (0w0, _) = 0w1
  | mix (x, y) = x * x * x + y + 0w12345 + mix (Word.>> (x, 0w1), x) * 0w3
val n = Word.fromInt (length (CommandLine.arguments ()))
val () = print (Word.toString (mix (n, n * n)))
