(* env: BAREML_MAX_STACK=16M *)
(* stress: off *)
(* status: 1 *)
(* stderr: bareml: out of stack *)
val again = _import "again" reentrant : unit -> unit;
val () = _export "again" : (unit -> unit) -> unit; again
val () = (print "before\n"; again ())
