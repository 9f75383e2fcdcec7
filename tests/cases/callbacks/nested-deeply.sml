(* An export is a C function like any other, so a program can call its own. *)
(* stress: 1000 *)
val depth = _import "depth" reentrant : Int64.int -> Int64.int;
val () = _export "depth" : (Int64.int -> Int64.int) -> unit; (fn 0 => 0 | n => 1 + depth (n - 1))
val () = print (Int64.toString (depth 100000) ^ "\n")
