(* The three refs never meet. As one type again they share a leaf, so a choice needs no cell. *)
(* choose has: -> (i8, t *)
datatype choice = A of int ref | B of int ref | C of int ref
fun choose 0 = A (ref (length (CommandLine.arguments ())))
  | choose 1 = B (ref (size (CommandLine.name ())))
  | choose 2 = C (ref (size (CommandLine.name ()) + 1))
  | choose n = choose (n div 2) before print "."
fun show (A x) = !x | show (B x) = !x + 1 | show (C x) = !x + 2
val n = length (CommandLine.arguments ())
val () = print (Int.toString (show (choose n) + show (choose (n + 1))))
