(* error at line 8 *)
(* error at line 9 *)
(* error at line 10 *)
(* error at line 11 *)
(* error at line 12 *)
(* error at line 14 *)
(* message: `twice` is defined for C again, with another type *)
val _ = _export "a" : Int32.int -> unit;
val _ = _symbol "b" : (unit -> real) * (char -> unit);
val _ = _address "c" : real;
val _ = _import * : real -> real;
val _ = _import "d" reentrant : (real * real) array -> unit;
val _ = _export "twice" : (unit -> real) -> unit;
val _ = _export "twice" : (unit -> char) -> unit;
