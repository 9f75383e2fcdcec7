(* error at line 3 *)
(* message: saving the heap *)
val () = if SMLofNJ.exportML "image" then print "never" else ()
