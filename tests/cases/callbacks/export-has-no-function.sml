(* status: 1 *)
(* stderr: bareml: C called the export `late` before it was given a function *)
fun never () = _export "late" : (unit -> unit) -> unit; ignore
val () = print "before\n"
val () = (_import "late" reentrant : unit -> unit;) ()
