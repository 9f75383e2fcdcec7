(* status: 1 *)
(* stderr: as an array, a vector or a ref, but Standard ML has not given it that address *)
val () = print "before\n"
val () = print ((_import "strerror" : Int32.int -> string;) 2)
