(* `i` starts at 0 and stays below the length, so the loop checks neither for overflow nor the bounds. *)
(* flags: --skip vectorize *)
(* sum lacks: unsigned_less *)
(* sum lacks: add_overflows *)
fun sum (numbers, 0) = 0w0
  | sum (numbers, depth) =
      let fun loop (i, total) =
            if i < Array.length numbers then loop (i + 1, total + Array.sub (numbers, i)) else total
      in loop (0, sum (numbers, depth - 1)) end
val n = length (CommandLine.arguments ())
val () = print (Word.toString (sum (Array.array (n, 0w1), n)))
