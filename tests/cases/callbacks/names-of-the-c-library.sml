(* Variables and functions of glibc by address. *)
(* no warnings *)
type pointer = MLton.Pointer.t
fun say text = print (text ^ "\n")

val (getIndex, setIndex) = _symbol "optind" : (unit -> Int32.int) * (Int32.int -> unit);
val () = (say (Int32.toString (getIndex ())); setIndex 5)
val () = say (Int32.toString (MLton.Pointer.getInt32 (_address "optind" : pointer;, 0)))
val cubeRoot = (_import * pure : pointer -> real -> real;) (_address "cbrt" : pointer;)
val () = say (Real.toString (cubeRoot 8.0))

(* C leaves a pointer into the middle of a string, which no Standard ML value can be. *)
val rest = ref "unchanged"
val strtol = _import "strtol" : string * string ref * Int32.int -> Int64.int;
val () = say (Int64.toString (strtol ("42 and more\000", rest, 10)) ^ " " ^ !rest)

functor Counter (val start : Int32.int) =
struct
  val () = _export "counter" : (unit -> Int32.int) -> unit; (fn () => start)
end
structure First = Counter (val start = 1) and Second = Counter (val start = 2)
val () = say (Int32.toString ((_import "counter" reentrant : unit -> Int32.int;) ()))

val () = TextIO.flushOut TextIO.stdOut
val (stdout, _) = _symbol "stdout" : (unit -> pointer) * (pointer -> unit);
val _ = (_import "fputs" : string * pointer -> Int32.int;) ("from C\n\000", stdout ())
