(* What a loop reads only under a test may not be there to read. The guard must not look at it. *)
val zero = length (CommandLine.arguments ())
datatype source = Missing | Numbers of word array | Scaled of {by : word, numbers : word array} | Cell of word ref

fun total (source, a) =
  Array.foldli (fn (i, x, sum) =>
    sum + x + (case source of
        Missing => 0w1
      | Numbers b => Array.sub (b, i)
      | Scaled {by, numbers} => by + Array.sub (numbers, 3)
      | Cell r => !r)) 0w0 a

fun add (other, a) =
  Array.modifyi (fn (i, x) => if x > 0w30 then (case other of SOME b => x + Array.sub (b, i) | NONE => x) else x) a

fun numbers n = Array.tabulate (n + zero, Word.fromInt)
fun say f = print ((Word.toString (f ()) handle Subscript => "Subscript") ^ "\n")

val () = app (fn source => say (fn () => total (source, numbers 41)))
  [Missing, Numbers (numbers 41), Numbers (numbers 29), Scaled {by = 0w5, numbers = numbers 4},
   Scaled {by = 0w5, numbers = numbers 0}, Cell (ref 0w9)]
val () = app (fn (other, n) => say (fn () => let val a = numbers n in add (other, a); total (Missing, a) end))
  [(NONE, 41), (SOME (numbers 0), 29), (SOME (numbers 41), 41), (SOME (numbers 35), 41)]
