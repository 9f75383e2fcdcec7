(* C hands back the objects that it was given, and what it was lent for them is freed. *)
(* stress: 100 *)
(* env: BAREML_MAX_HEAP=8M *)
fun say n = print (Int.toString n ^ "\n")

(* The array is made beside garbage, and is used only through the import's result. *)
val same = _import "memmove" : Word8.word array * Word8.word array * Word64.word -> Word8.word array;
fun make n =
  let val array = Array.array (4, Word8.fromInt (foldl op+ 0 (List.tabulate (100, fn i => i + n))))
  in same (array, array, 0w0) end
val () = say (foldl (fn (a, sum) => sum + Word8.toInt (Array.sub (a, 2))) 0 (List.tabulate (300, fn n => make (n + 1))))

val () = _export "are_short" : (string vector -> bool array) -> unit;
  (fn words => Array.tabulate (Vector.length words, fn i => size (Vector.sub (words, i)) < 2))
val areShort = _import "are_short" reentrant : string vector -> bool array;
fun count flags = Array.foldl (fn (flag, n) => if flag then n + 1 else n) 0 flags
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + count (areShort (Vector.tabulate (12, Int.toString))))
val () = say (repeat (20000, 0))

(* A result is lent again as an argument, and must outlast the result of a callback in that call. *)
val () = _export "flags" : (unit -> bool array) -> unit; (fn () => Array.array (2, true))
val () = _export "more" : (bool array -> bool array) -> unit; (fn flags => Array.array (count flags + 1, true))
val first = (_import "flags" reentrant : unit -> bool array;) ()
val () = say (count ((_import "more" reentrant : bool array -> bool array;) first) + count first)
