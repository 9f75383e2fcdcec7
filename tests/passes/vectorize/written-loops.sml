(* Loops as people write them: with `while` and refs, on the rows of an `Array2`, and downwards. *)
(* has: vector_max.32 *)
(* has: each_real_mul.64 *)
(* has: each_xor.64 *)

val n = size (CommandLine.name ())
val numbers = Array.tabulate (n, Int32.fromInt)
val (i, greatest) = (ref 0, ref (0 : Int32.int))
val () = while !i < n do (greatest := Int32.max (!greatest, Array.sub (numbers, !i)); i := !i + 1)

fun for (i, limit, body) = if i < limit then (body i; for (i + 1, limit, body)) else ()
val grid = Array2.array (n, n, 1.5)
val () = for (0, n, fn i => for (0, n, fn j => Array2.update (grid, i, j, 3.0 * Array2.sub (grid, i, j))))

val bits = Array.foldr Word.xorb 0w0 (Array.tabulate (n, Word.fromInt))
val () = print (Int32.toString (!greatest) ^ Real.toString (Array2.sub (grid, 1, 1)) ^ Word.toString bits)
