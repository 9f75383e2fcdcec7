(* The loop ends at `i = length`. Once that is `i >= length`, the index is known to be in bounds, and `i + 1` to
   fit. *)
(* flags: --skip vectorize *)
(* sum lacks: unsigned_less *)
(* sum lacks: add_overflows *)
fun sum (numbers, 0) = 0w0
  | sum (numbers, depth) =
      let fun loop (i, total) =
            if i = Array.length numbers then total else loop (i + 1, total + Array.sub (numbers, i))
      in loop (0, sum (numbers, depth - 1)) end
val n = length (CommandLine.arguments ())
val () = print (Word.toString (sum (Array.array (n, 0w1), n)))
