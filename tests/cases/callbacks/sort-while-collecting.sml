(* An array stays where qsort has it while the comparison allocates, whether it is short, long or large, young or old. *)
(* stress: 50 *)
type pointer = MLton.Pointer.t
val qsort = _import "qsort" reentrant : Int32.int array * Word64.word * Word64.word * pointer -> unit;
val recent : string list ref = ref []
val () = _export "compare" private : (pointer * pointer -> Int32.int) -> unit;
  (fn (p, q) =>
     let val (a, b) = (MLton.Pointer.getInt32 (p, 0), MLton.Pointer.getInt32 (q, 0))
     in recent := [Int32.toString a]; a - b end)

fun check (length, isOld) =
  let
    val array = Array.tabulate (length, fn i => Int32.fromInt (i * 7919 mod length))
  in
    if isOld then MLton.GC.collect () else ();
    qsort (array, Word64.fromInt length, 0w4, _address "compare" private : pointer;);
    MLton.GC.collect ();
    print (Bool.toString (Array.foldli (fn (i, n, all) => all andalso Int32.toInt n = i) true array) ^ "\n")
  end

val () = app check [(0, false), (10, false), (10, true), (3000, false), (3000, true), (33000, false)]
