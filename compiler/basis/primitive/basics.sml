(* The datatypes, exceptions and combinators that the rest of the library is written with. *)
datatype 'a option = NONE | SOME of 'a
datatype order = LESS | EQUAL | GREATER

exception Chr
exception Div
exception Domain
exception Empty
exception Fail of string
exception Option
exception Overflow
exception Size
exception Span
exception Subscript

val ! = _prim "ref_get" : 'a ref -> 'a;
val op := = _prim "ref_set" : 'a ref * 'a -> unit;
val exnName = _prim "exn_name" : exn -> string;

(* Marks the branch that it is in as a slow path, to be kept out of line. *)
val rarely = _prim "rarely" : unit -> unit;

(* Whether the program has continuations, and handlers of signals. Each is only for the test of an `if`, of which the
   compiler keeps one arm. *)
val resumesTwice = _import "bareml_query_resumes_twice" : unit -> bool;
val hasSignalHandlers = _import "bareml_query_has_handlers" : unit -> bool;

fun not true = false
  | not false = true
fun a <> b = not (a = b)
fun (f o g) x = f (g x)
fun a before () = a
fun ignore _ = ()
