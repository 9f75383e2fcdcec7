(* The representation of IntInf, and its operations for when an operand or the result is big.

   A value of up to 63 bits is always small. Any other is a vector of words: the sign, then the
   magnitude from its least significant word. The runtime writes a result straight into a new array,
   whose size is an upper bound taken from the operands' top words. The bound
   is nearly always exact, so that the array becomes the result without being copied. *)
signature BIG =
sig
  val isSmall : intinf -> bool
  val toSmall : intinf -> int64
  val fitsSmall : int64 -> bool
  val fromSmall : int64 -> intinf

  val fromInt64 : int64 -> intinf
  val fromWord64 : word64 -> intinf
  val fits64 : intinf -> bool
  (* Raises Overflow. *)
  val toInt64 : intinf -> int64
  (* The low 64 bits in two's complement. *)
  val lowBits : intinf -> int64
  (* For a finite real with no fraction. *)
  val fromReal : real64 -> intinf

  val isNegative : intinf -> bool
  (* The number of bits in the magnitude. *)
  val bitLength : intinf -> int64
  (* Negative, zero or positive. *)
  val compare : intinf * intinf -> int64
  val add : intinf * intinf -> intinf
  val subtract : intinf * intinf -> intinf
  val multiply : intinf * intinf -> intinf
  (* These three round towards zero and raise Div. *)
  val quot : intinf * intinf -> intinf
  val rem : intinf * intinf -> intinf
  val quotRem : intinf * intinf -> intinf * intinf
  (* Never negative. *)
  val gcd : intinf * intinf -> intinf
  val andb : intinf * intinf -> intinf
  val orb : intinf * intinf -> intinf
  val xorb : intinf * intinf -> intinf
  val shiftLeft : intinf * int64 -> intinf
  val shiftRight : intinf * int64 -> intinf
  (* The first argument of each is the base. Parsing takes one or more digits and no sign. *)
  val format : int64 * intinf -> string
  val parse : int64 * string -> intinf
end

structure Big : BIG =
struct
  open Index
  type words = word64 vector
  type binary = word64 array * int64 * words * int64 * words * int64 -> int64

  val isSmall = _prim "intinf_is_small" : intinf -> bool;
  val toSmall = _prim "intinf_to_small" : intinf -> int64;
  val fromSmall = _prim "intinf_from_small" : int64 -> intinf;
  val toWords = _prim "intinf_to_words" : intinf -> words;
  val fromWords = _prim "intinf_from_words" : words -> intinf;
  val size = RawVector.length
  val word = RawVector.sub

  fun fitsSmall i = i + 0x4000000000000000 >= 0

  fun oneWord (negative, magnitude) : words =
    let val result = RawArray.new 2
    in
      RawArray.update (result, 0, if negative then 0w1 else 0w0);
      RawArray.update (result, 1, magnitude);
      RawArray.freeze result
    end

  (* Any value in the big form. Zero has one word of magnitude. *)
  fun words i = if isSmall i then oneWord (toSmall i < 0, Bits.magnitude (toSmall i)) else toWords i

  fun fromInt64 i = if fitsSmall i then fromSmall i else fromWords (oneWord (i < 0, Bits.magnitude i))

  fun fromWord64 w =
    if Bits.less (w, 0wx4000000000000000) then fromSmall (Bits.toSigned w) else fromWords (oneWord (false, w))

  fun negative (a : words) = word (a, 0) <> 0w0
  fun top (a : words) = word (a, size a - 1)
  fun bits a = (size a - 2) * 64 + Bits.length (top a)
  fun isNegative i = if isSmall i then toSmall i < 0 else negative (toWords i)
  fun bitLength i = if isSmall i then Bits.length (Bits.magnitude (toSmall i)) else bits (toWords i)

  fun lowBits i =
    if isSmall i then toSmall i
    else
      let val low = Bits.toSigned (word (toWords i, 1)) in if negative (toWords i) then 0 - low else low end

  fun fits64 i = isSmall i orelse size (toWords i) = 2 andalso (lowBits i < 0) = negative (toWords i)
  fun toInt64 i = if fits64 i then lowBits i else raise Overflow

  (* The value in the first `used` words of an array that the runtime has filled. *)
  fun finish (result : word64 array, used) =
    if used > 2 then
      fromWords
        (if used = RawArray.length result then RawArray.freeze result else RawArray.extract (result, 0, used))
    else
      let val (negative, magnitude) = (RawArray.sub (result, 0) <> 0w0, RawArray.sub (result, 1))
      in
        if Bits.less (magnitude, if negative then 0wx4000000000000001 else 0wx4000000000000000)
        then fromSmall (if negative then 0 - Bits.toSigned magnitude else Bits.toSigned magnitude)
        else fromWords (oneWord (negative, magnitude))
      end

  fun roomFor bitCount = 1 + max (1, quot (bitCount + 63, 64))

  fun apply (operation : binary, room, a, b) =
    let val result = RawArray.new room
    in finish (result, operation (result, room, a, size a, b, size b)) end

  val compareWords = _import "bareml_int_compare" pure : words * int64 * words * int64 -> int64;

  fun compare (i, j) =
    if isSmall i then if isSmall j then toSmall i - toSmall j else if negative (toWords j) then 1 else ~1
    else if isSmall j then if negative (toWords i) then ~1 else 1
    else compareWords (toWords i, size (toWords i), toWords j, size (toWords j))

  (* A sum of magnitudes needs another word only if the top words and a carry could overflow. *)
  fun sumRoom (grows, a, b) =
    let
      val longest = max (size a, size b)
      fun high x = if size x = longest then top x else 0w0
    in
      if grows andalso not (Bits.less (high a, Bits.sub (0wxFFFFFFFFFFFFFFFF, high b))) then longest + 1
      else longest
    end

  val addWords = _import "bareml_int_add" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val subtractWords =
    _import "bareml_int_subtract" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val multiplyWords =
    _import "bareml_int_multiply" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val quotWords = _import "bareml_int_quot" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val remWords = _import "bareml_int_rem" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val gcdWords = _import "bareml_int_gcd" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val andWords = _import "bareml_int_and" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val orWords = _import "bareml_int_or" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val xorWords = _import "bareml_int_xor" : word64 array * int64 * words * int64 * words * int64 -> int64;
  val shiftWords = _import "bareml_int_shift" : word64 array * int64 * words * int64 * int64 -> int64;
  val formatWords = _import "bareml_int_format" : char array * int64 * words * int64 * int64 -> int64;
  val parseWords = _import "bareml_int_parse" : word64 array * int64 * string * int64 * int64 -> int64;
  val quotRemWords =
    _import "bareml_int_quot_rem"
      : word64 array * int64 * word64 array * int64 * words * int64 * words * int64 -> unit;

  (* Matrices and polynomials are full of zeros and ones, with which the other operand can be the result. *)
  fun is (i, small) = isSmall i andalso toSmall i = small

  fun add (i, j) =
    if is (i, 0) then j
    else if is (j, 0) then i
    else
      let val (a, b) = (words i, words j) in apply (addWords, sumRoom (negative a = negative b, a, b), a, b) end

  fun subtract (i, j) =
    if is (j, 0) then i
    else
      let val (a, b) = (words i, words j)
      in apply (subtractWords, sumRoom (negative a <> negative b, a, b), a, b) end

  fun multiply (i, j) =
    if is (i, 0) orelse is (j, 1) then i
    else if is (j, 0) orelse is (i, 1) then j
    else let val (a, b) = (words i, words j) in apply (multiplyWords, roomFor (bits a + bits b), a, b) end

  fun divisor j = let val b = words j in if top b = 0w0 then raise Div else b end
  fun quotientRoom (a, b) = roomFor (bits a - bits b + 1)

  fun quotRem (i, j) =
    let
      val (a, b) = (words i, divisor j)
      val (quotient, remainder) = (RawArray.new (quotientRoom (a, b)), RawArray.new (size b))
      fun trimmed (result, used) =
        if used > 2 andalso RawArray.sub (result, used - 1) = 0w0 then trimmed (result, used - 1)
        else finish (result, used)
    in
      quotRemWords (quotient, RawArray.length quotient, remainder, size b, a, size a, b, size b);
      (trimmed (quotient, RawArray.length quotient), trimmed (remainder, size b))
    end

  fun gcd (i, j) =
    if is (i, 0) then if isNegative j then subtract (0, j) else j
    else if is (j, 0) then gcd (j, i)
    else let val (a, b) = (words i, words j) in apply (gcdWords, min (size a, size b), a, b) end

  (* `limits` tells the operands that the result cannot be longer than. If neither is one, a negative result
     may be a word longer than both, but only if all its other words are zero. *)
  fun bitwise (operation, onWords, limits) (i, j) =
    let
      val (a, b) = (words i, words j)
      val room =
        if limits a then if limits b then min (size a, size b) else size a
        else if limits b then size b
        else if onWords (Bits.fromSigned (lowBits i), Bits.fromSigned (lowBits j)) = 0w0
                andalso onWords (word (a, 0), word (b, 0)) <> 0w0
        then max (size a, size b) + 1
        else max (size a, size b)
    in apply (operation, room, a, b) end

  fun andb operands = bitwise (andWords, Bits.andb, not o negative) operands
  fun orb operands = bitwise (orWords, Bits.orb, negative) operands
  fun xorb operands = bitwise (xorWords, Bits.xorb, fn _ => false) operands

  (* To the left, or to the right for a negative amount. Rounding down can add a bit. *)
  fun shift (i, amount) =
    let
      val a = words i
      val room = checkLength (roomFor (bits a + amount + (if amount < 0 andalso negative a then 1 else 0)))
      val result = RawArray.new room
    in finish (result, shiftWords (result, room, a, size a, amount)) end

  fun shiftLeft (i, amount) = if i = 0 then i else shift (i, amount)
  fun shiftRight (i, amount) = shift (i, 0 - min (amount, bitLength i))

  (* The bits that 1024 digits are sure to hold. They need at most one more. *)
  fun bitsPer1024 base = if base = 10 then 3401 else 1024 * (Bits.length (Bits.fromSigned base) - 1)

  fun format (base, i) =
    let
      val a = words i
      val room = checkLength (quot (1024 * bits a, bitsPer1024 base) + 2)
      val text = RawArray.new room
    in RawArray.extract (text, 0, formatWords (text, room, a, size a, base)) end

  fun parse (base, digits) =
    let
      val room = roomFor (quot (size digits * (bitsPer1024 base + 1), 1024) + 1)
      val result = RawArray.new room
    in finish (result, parseWords (result, room, digits, size digits, base)) end

  val realBits = _prim "bitcast" : real64 -> word64;
  val truncate = _prim "real_to_int" : real64 -> int64;

  fun fromReal r =
    let
      val encoding = realBits r
      (* The magnitude is significand * 2^exponent. *)
      val exponent = Bits.toSigned (Bits.andb (Bits.shiftRight (encoding, 52), 0wx7FF)) - 1075
      val significand = Bits.toSigned (Bits.andb (encoding, 0wxFFFFFFFFFFFFF)) + 0x10000000000000
    in
      if exponent <= 9 then fromSmall (truncate r)
      else shift (fromSmall (if Bits.toSigned encoding < 0 then 0 - significand else significand), exponent)
    end

  fun quot (i, j) =
    if is (j, 1) then i
    else let val (a, b) = (words i, divisor j) in apply (quotWords, quotientRoom (a, b), a, b) end

  fun rem (i, j) =
    let val (a, b) = (words i, divisor j) in if size a < size b then i else apply (remWords, size b, a, b) end
end
