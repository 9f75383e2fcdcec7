(* Both directions between Standard ML and C, with callbacks.c. The expected output is MLton's, but for `deep`, which
   it fails to compile. *)
type int32 = Int32.int
type pointer = MLton.Pointer.t
fun say words = print (String.concatWith " " words ^ "\n")
val int = Int32.toString
fun ints a = Array.foldr (fn (n, rest) => int n :: rest) [] a

(* Every scalar, and more of each kind than there are registers for. *)
type many = Int8.int * Word8.word * Int16.int * Word16.word * int32 * Word32.word * Int64.int * Word64.word
          * char * bool * Real32.real * real * real * real * real * real * real * real * real * Real32.real
val () = _export "ml_many" : (many -> real) -> unit;
  (fn (a, b, c, d, e, f, g, h, i, j, k, l, m, n, p, q, r, s, t, u) =>
     ( say [Int8.toString a, Word8.toString b, Int16.toString c, Word16.toString d, int e, Word32.toString f,
            Int64.toString g, Word64.toString h, str i, Bool.toString j, Real32.toString k, Real32.toString u]
     ; l + m + n + p + q + r + s + t ))
val many : many = (~1, 0wxfe, ~3, 0wxfffc, ~5, 0wxfffffffa, ~7, 0wxfffffffffffffff8, #"i", true,
                   0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.25, ~1.5)
val () = say [Real.toString ((_import "pass_many" reentrant : many -> real;) many)]
val passMany = _address "pass_many" : pointer;
val () = say [Real.toString ((_import * reentrant : pointer -> many -> real;) passMany many)]
val () = say [Real.toString ((_import * : pointer -> many -> real;) (_address "sum_many" : pointer;) many)]

val () = _export "ml_negate" private : (Int8.int -> Int8.int) -> unit; Int8.~
val () = _export "ml_not" : (bool -> bool) -> unit; not
val () = _export "ml_half" cdecl public : (Real32.real -> Real32.real) -> unit; (fn x => x / 2.0)
val () = say [Real32.toString ((_import "narrow_results" public reentrant : unit -> Real32.real;) ())]

(* A later function replaces an earlier one, even while that runs. *)
val setNext = _export "ml_next" : (unit -> int32) -> unit;
fun from n () = (setNext (from (n + 1)); n)
val () = setNext (from 1)
val () = say [int ((_import "three_digits" reentrant : unit -> int32;) ())]

(* Calls nest, and each level keeps its values and its handlers. *)
val descend = _import "descend" reentrant : int32 -> int32;
exception Local of int32
val () = _export "ml_descend" : (int32 -> int32) -> unit;
  (fn 0 => (MLton.GC.collect (); 0)
    | n => let val kept = List.tabulate (3, fn _ => ref n)
           in (raise Local (descend (n - 1))) handle Local below => below + !(List.last kept) end)
val () = say [int (descend 2000)]

(* Variables on both sides. *)
val (getCount, setCount) = _symbol "c_count" : (unit -> int32) * (int32 -> unit);
val (getFlag, setFlag) = _symbol "ml_flag" alloc : (unit -> bool) * (bool -> unit);
val (getScale, setScale) = _symbol "ml_scale" alloc private : (unit -> real) * (real -> unit);
val () = (setCount (getCount () + 1); setFlag true; setScale 1.5)
val () = (_import "use_variables" : unit -> unit;) ()
val (getAt, setAt) = (_symbol * : pointer -> (unit -> int32) * (int32 -> unit);) (_address "c_count" : pointer;)
val () = say [int (getCount ()), Bool.toString (getFlag ()), Real.toString (getScale ()), int (getAt ())]
val () = (setAt 9; say [int (getCount ())])

(* Objects as results, and as the arguments of exports. *)
val () = _export "ml_make" : (int32 -> int32 array) -> unit; (fn n => Array.array (3, n))
val () = _export "ml_show" : (real * int32 array -> unit) -> unit; (fn (x, a) => say (Real.toString x :: ints a))
val () = say (ints ((_import "make_and_change" reentrant : unit -> int32 array;) ()))
val () = (_import "make_and_show" reentrant : unit -> unit;) ()
val second = _import "second" : string * string -> string;
val () = say [second ("a", "b"), second ("c", Int.toString 42)]
val secondRef = _import "second" : real ref * real ref -> real ref;
val (x, y) = (ref 1.0, ref 2.0)
val () = (secondRef (x, y) := 3.0; say [Real.toString (!x), Real.toString (!y)])

(* Objects of bools and of other objects. *)
val (flags, flag) = (Array.fromList [true, false, true], ref false)
val () = (_import "flip" : bool array * bool ref * bool vector -> unit;) (flags, flag, Vector.fromList [false, true])
val () = say (map Bool.toString (Array.foldr op:: [!flag] flags))
val (words, chosen) = (Array.fromList ["one\000", "three\000", Int.toString 22 ^ "\000"], ref "none\000")
val () = say [int ((_import "swap_words" : string array * string ref -> int32;) (words, chosen))]
val () = say (map (String.toString) (Array.foldr op:: [!chosen] words))
val rows = Vector.tabulate (3, fn i => Array.tabulate (2, fn j => Int32.fromInt (10 * i + j)))
val deep = ref (ref (ref true))
val () = (_import "change_rows" : int32 array vector * bool ref ref ref -> unit;) (rows, deep)
val () = say (Vector.foldr (fn (row, rest) => ints row @ rest) [Bool.toString (!(!(!deep)))] rows)
val () = _export "ml_words" : (unit -> string vector) -> unit; (fn () => Vector.fromList ["ab\000", "cde\000"])
val () = say (map String.toString (Vector.foldr op:: [] ((_import "check_words" reentrant : unit -> string vector;) ())))

(* Each side sees at once what the other stores, even if one object is passed twice. *)
val (cell, cells) = (ref (0 : int32), Array.array (2, 0 : int32))
val () = _export "ml_step" : (unit -> unit) -> unit;
  (fn () => (cell := !cell * 10; Array.update (cells, 1, Array.sub (cells, 0) + 1)))
val () = (_import "take_turns" reentrant : int32 ref * int32 ref * int32 array -> unit;) (cell, cell, cells)
val () = say (int (!cell) :: ints cells)
