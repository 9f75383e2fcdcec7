(* The three functions meet in `either`, so they share a datatype. The analysis follows them through the ref and
   the record, and finds that `repeat` can only call the two in `up`. *)
(* flags: --skip reachability *)
(* repeat has: 1111 *)
(* repeat lacks: 2222 *)
val n = length (CommandLine.arguments ())
val steps = ref {up = if n > 2 then fn x => x + 1111 else fn x => x + 1, down = fn x => x - 2222}
fun repeat 0 = 0 | repeat k = #up (!steps) (repeat (k - 1))
val either = if n > 1 then #up (!steps) else #down (!steps)
val () = print (Int.toString (repeat n + either n))
