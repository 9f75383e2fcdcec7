(* Both lists hold pairs of an int and a real. The reals of the first are never read, though those of the second are. *)
(* lacks: real_sqrt *)
(* has: real_mul *)
fun roots 0 = [] | roots n = (n, Math.sqrt (real n)) :: roots (n - 1)
fun doubles 0 = [] | doubles n = (n, real n * 2.5) :: doubles (n - 1)
fun firsts [] = 0 | firsts ((n, _ : real) :: rest) = n + firsts rest
fun seconds [] = 0 | seconds ((_ : int, x) :: rest) = trunc x + seconds rest
val n = length (CommandLine.arguments ())
val () = print (Int.toString (firsts (roots n) + seconds (doubles n)))
