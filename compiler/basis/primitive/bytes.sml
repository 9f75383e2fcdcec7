(* Characters as bytes and bytes as characters. Nothing is copied. *)
signature BYTES =
sig
  val fromChar : char -> word8
  val toChar : word8 -> char
  val fromString : string -> word8 vector
  val toString : word8 vector -> string
  val fromCharArray : char array -> word8 array
end

structure Bytes : BYTES =
struct
  val fromChar = _prim "cast" : char -> word8;
  val toChar = _prim "cast" : word8 -> char;
  val fromString = _prim "cast" : string -> word8 vector;
  val toString = _prim "cast" : word8 vector -> string;
  val fromCharArray = _prim "cast" : char array -> word8 array;
end
