(* A library with one export for each thing that its hosts try. Each copy gets its own name in place of GUEST. *)
type call = (Int64.int -> Int64.int) -> unit

val kept : Int64.int list ref = ref []
val () = TextIO.output (TextIO.stdOut, String.concatWith " " (CommandLine.name () :: CommandLine.arguments ()))
val () = print " opens\n"
(* Unlike `print`, this leaves the text in the buffer. *)
val () = OS.Process.atExit (fn () => TextIO.output (TextIO.stdOut, "GUEST closes\n"))

(* Keeps one more number, makes garbage, and gives the sum of those that are kept. *)
val () = _export "GUEST_add" : call; (fn n =>
  (kept := rev (n :: rev (!kept)); foldl op+ 0 (!kept)))

(* Fills the nursery, the old space, both kinds of large sequence, the stack and the runtime's own tables. *)
val arrays : Word8Array.array list ref = ref []
val () = _export "GUEST_fill" : call; (fn n =>
  let fun upTo 0 = [] | upTo n = foldl op+ n (List.take (upTo (n - 1), 0)) :: []
  in
    kept := List.tabulate (Int64.toInt n, Int64.fromInt);
    arrays := map (fn size => Word8Array.array (size, 0w1)) [200000, 3000000];
    MLton.GC.collect ();
    hd (upTo n) + Int64.fromInt (size (IntInf.toString (IntInf.pow (10, Int64.toInt n))) + length (!arrays))
  end)

fun deep 0 = 0 | deep (n : Int64.int) = Int64.max (deep (n - 1), n mod 7)
val () = _export "GUEST_deep" : call; deep
val () = _export "GUEST_exit" : call; (fn n => OS.Process.exit (if n = 0 then OS.Process.success else OS.Process.failure))
val () = _export "GUEST_raise" : call; (fn _ => raise Fail "no")

(* Gives 1 if it was rounding to nearest, and then rounds up. *)
val () = _export "GUEST_round" : call; (fn _ =>
  (if IEEEReal.getRoundingMode () = IEEEReal.TO_NEAREST then 1 else 0) before IEEEReal.setRoundingMode IEEEReal.TO_POSINF)

(* Calls a function of the host's. *)
val call = _import * reentrant : MLton.Pointer.t -> Int64.int -> Int64.int;
val () = _export "GUEST_apply" : (MLton.Pointer.t * Int64.int -> Int64.int) -> unit; (fn (f, n) => call f n + 1)
