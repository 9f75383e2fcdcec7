(* The three functions meet in `all`, so they share a datatype. But `third` never reaches `few`, so the call in
   `repeat` has no arm for it. *)
(* flags: --skip reachability *)
(* repeat has: 1111 *)
(* repeat has: 2222 *)
(* repeat lacks: 3333 *)
val n = length (CommandLine.arguments ())
fun first x = x + 1111
fun second x = x + 2222
fun third x = x + 3333
val few = if n > 1 then first else second
val all = if n > 2 then few else third
fun repeat 0 = 0 | repeat k = few (repeat (k - 1))
val () = print (Int.toString (repeat n + all n))
