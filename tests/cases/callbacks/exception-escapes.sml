(* The handler around the import is on the other side of the C frames, and is not used. *)
(* status: 1 *)
(* stderr: bareml: an exception escaped into C from the export `fails`: Fail *)
val () = _export "fails" : (unit -> unit) -> unit; (fn () => raise Fail "in a callback")
val () = print "before\n"
val () = (_import "fails" reentrant : unit -> unit;) () handle _ => print "handled\n"
