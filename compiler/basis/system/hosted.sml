(* The end of a library's top level. `NAME_open` returns during the first step, and `NAME_close` ends that step. *)
val () = Callbacks.serveHost ()
val () = Exit.cleanUp ()
val () = (_import "bareml_library_leave" : unit -> unit;) ()
