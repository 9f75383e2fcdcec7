signature MLTON_WORD =
sig
  type t
  val bswap : t -> t
  val rol : t * word -> t
  val ror : t * word -> t
end

(* For a word whose size is a power of two. *)
functor Rotations (Fixed : WORD) : MLTON_WORD =
struct
  type t = Fixed.word
  fun reduce amount = Word.andb (amount, Word.fromInt (Fixed.wordSize - 1))
  fun rol (w, amount) = Fixed.orb (Fixed.<< (w, reduce amount), Fixed.>> (w, reduce (0w0 - amount)))
  fun ror (w, amount) = rol (w, 0w0 - amount)
  fun bswap w = Fixed.fromLarge (Bits.reverseBytes (Fixed.toLarge w, Index.fromInt (Fixed.wordSize div 8)))
end

signature MLTON_INT_INF =
sig
  type t = IntInf.int
  val areSmall : t * t -> bool
  val gcd : t * t -> t
  val isSmall : t -> bool
  structure BigWord : WORD and SmallInt : INTEGER
  (* A big one is 1 if negative or else 0, and then its magnitude from the least significant word. *)
  datatype rep = Big of BigWord.word vector | Small of SmallInt.int
  val rep : t -> rep
  val fromRep : rep -> t option
end

structure MLtonIntInf : MLTON_INT_INF =
struct
  type t = IntInf.int
  val isSmall = Big.isSmall
  fun areSmall (a, b) = isSmall a andalso isSmall b
  fun gcd (a, b) =
    if not (areSmall (a, b)) then Big.gcd (a, b) else if b = 0 then abs a else gcd (b, IntInf.rem (a, b))

  structure BigWord = Word64 and SmallInt = Int64
  datatype rep = Big of word64 vector | Small of int64
  val toWords = _prim "intinf_to_words" : intinf -> word64 vector;
  val fromWords = _prim "intinf_from_words" : word64 vector -> intinf;
  fun rep i = if isSmall i then Small (Big.toSmall i) else Big (toWords i)

  (* Arithmetic relies on each integer having just one form. *)
  fun isBig words =
    let
      val count = Vector.length words
      fun word i : word64 = Vector.sub (words, i)
    in
      count >= 2 andalso word 0 <= 0w1 andalso word (count - 1) <> 0w0
      andalso (count > 2 orelse word 1 >= 0wx4000000000000000 + word 0)
    end

  fun fromRep (Small i) = if Big.fitsSmall i then SOME (Big.fromSmall i) else NONE
    | fromRep (Big words) = if isBig words then SOME (fromWords words) else NONE
end

signature MLTON_RANDOM =
sig
  val alphaNumChar : unit -> char
  val alphaNumString : int -> string
  val rand : unit -> word
  val srand : word -> unit
  (* From the system's source of randomness. *)
  val seed : unit -> word option
  val useed : unit -> word option
end

structure MLtonRandom : MLTON_RANDOM =
struct
  val getentropy = _import "getentropy" : word64 ref * int64 -> int32;

  (* The linear congruential generator of Numerical Recipes. *)
  val state : word ref = ref 0w13
  fun srand seed = state := seed
  fun rand () = (state := !state * 0w1664525 + 0w1013904223; !state)

  fun seed () = let val bits = ref 0w0 in if getentropy (bits, 8) = 0 then SOME (Word.fromLarge (!bits)) else NONE end
  val useed = seed

  (* The low bits of such a generator have short periods. *)
  val alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
  fun alphaNumChar () = String.sub (alphabet, Word.toInt (Word.>> (rand (), 0w16) mod Word.fromInt (size alphabet)))
  fun alphaNumString length = CharVector.tabulate (length, fn _ => alphaNumChar ())
end
