(* SIZE calls from C to Standard ML: libc's bsearch finds numbers in a table, with a comparison that is exported. *)
(* quick size: 2000 *)

val problemSize = case CommandLine.arguments () of [] => 10000000 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random n = (seed := !seed * 48271 mod 2147483647; !seed mod n) end

structure P = MLton.Pointer
val malloc = _import "malloc" : Word64.word -> P.t;
val bsearch = _import "bsearch" reentrant : P.t * P.t * Word64.word * Word64.word * P.t -> P.t;

val calls = ref 0
val () = _export "compare" private : (P.t * P.t -> Int32.int) -> unit;
  (fn (key, entry) => (calls := !calls + 1; P.getInt32 (key, 0) - P.getInt32 (entry, 0)))
val compare = _address "compare" private : P.t;

(* A search for an odd number fails, and in a table of this length it takes ten comparisons however it halves. *)
val length = 1023
val (table, key) = (malloc (Word64.fromInt (4 * length)), malloc 0w4)
val () = List.app (fn i => P.setInt32 (table, i, Int32.fromInt (2 * i))) (List.tabulate (length, fn i => i))

fun search misses =
  if !calls >= problemSize then misses
  else
    ( P.setInt32 (key, 0, Int32.fromInt (2 * random length + 1))
    ; search (if bsearch (key, table, Word64.fromInt length, 0w4, compare) = P.null then misses + 1 else misses) )

val misses = search 0
val () = print (Int.toString misses ^ " searches, " ^ Int.toString (!calls) ^ " calls\n")
