(* The library's loops over strings work on sixteen bytes at once, though `toUpper` computes on ints. *)
(* has: each_sub.8 *)
(* lacks: each_sub.64 *)
(* has: vector_find *)

val name = CommandLine.name ()
val () = if CharVector.exists Char.isSpace name then print (String.map Char.toUpper name) else ()
