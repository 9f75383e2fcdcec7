(* Copying an array at each callback soon costs more than the one collection after which it needs none. *)
(* stat: major_collections = 1 *)
type pointer = MLton.Pointer.t
val length = 20000 + List.length (CommandLine.arguments ())
val array = Array.tabulate (length, fn i => Int32.fromInt (i * 7919 mod length))
val () = _export "compare" : (pointer * pointer -> Int32.int) -> unit;
  (fn (p, q) => MLton.Pointer.getInt32 (p, 0) - MLton.Pointer.getInt32 (q, 0))
val qsort = _import "qsort" reentrant : Int32.int array * Word64.word * Word64.word * pointer -> unit;
val () = qsort (array, Word64.fromInt length, 0w4, _address "compare" : pointer;)
val () = print (Bool.toString (Array.foldli (fn (i, n, all) => all andalso Int32.toInt n = i) true array) ^ "\n")
