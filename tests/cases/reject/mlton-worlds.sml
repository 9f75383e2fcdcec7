(* error at line 6 *)
(* error at line 7 *)
(* message: MLton.World.save (saving the heap) *)
(* message: MLton.World.load (saving the heap) *)
val () = MLton.Thread.atomically ignore
val status = MLton.World.save "image"
val () = MLton.World.load "image"
