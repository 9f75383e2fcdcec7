(* A throw leaves the inner callback, whose C frames still wait when the outer one returns. *)
(* status: 1 *)
(* stderr: returned out of turn *)
val setInner = _export "inner" : (unit -> unit) -> unit;
val inner = _import "inner" reentrant : unit -> unit;
val () = _export "outer" : (unit -> unit) -> unit;
  (fn () => (MLton.Cont.callcc (fn k => (setInner (fn () => MLton.Cont.throw (k, ())); inner ())); print "before\n"))
val () = (_import "outer" reentrant : unit -> unit;) ()
