(* Each operation handles small values itself, in little enough code to be inlined, and leaves the
   rest to Big. *)
structure IntInf : INT_INF =
struct
  type int = intinf

  val toSmall = Big.toSmall
  val fromSmall = Big.fromSmall
  fun bothSmall (a, b) = Big.isSmall a andalso Big.isSmall b
  fun smalls (a, b) = (toSmall a, toSmall b)

  val precision = NONE
  val minInt = NONE
  val maxInt = NONE
  fun toLarge (i : int) = i
  fun fromLarge (i : int) = i
  val toInt = DefaultInt.fromLarge
  val fromInt = DefaultInt.toLarge

  fun a + b =
    if bothSmall (a, b) andalso Big.fitsSmall (Index.+ (smalls (a, b)))
    then fromSmall (Index.+ (smalls (a, b)))
    else (rarely (); Big.add (a, b))

  fun a - b =
    if bothSmall (a, b) andalso Big.fitsSmall (Index.- (smalls (a, b)))
    then fromSmall (Index.- (smalls (a, b)))
    else (rarely (); Big.subtract (a, b))

  val multiplyOverflows = _prim "mul_overflows" : int64 * int64 -> bool;

  fun a * b =
    if bothSmall (a, b) then
      let
        val factors = smalls (a, b)
        val product = Index.* factors
      in
        if multiplyOverflows factors orelse not (Big.fitsSmall product)
        then (rarely (); Big.multiply (a, b))
        else fromSmall product
      end
    else (rarely (); Big.multiply (a, b))

  fun a < b =
    if bothSmall (a, b) then Index.< (smalls (a, b)) else (rarely (); Index.< (Big.compare (a, b), 0))
  fun a > b = b < a
  fun a <= b = not (b < a)
  fun a >= b = not (a < b)
  fun min (a, b) = if a < b then a else b
  fun max (a, b) = if a < b then b else a
  fun compare (a, b) = Int64.compare (if bothSmall (a, b) then smalls (a, b) else (Big.compare (a, b), 0))

  fun ~ i = 0 - i
  fun abs i = if Big.isNegative i then ~ i else i
  fun isZero i = Big.isSmall i andalso toSmall i = 0
  fun sign i : Default.int = if Big.isNegative i then ~1 else if isZero i then 0 else 1
  fun sameSign (a, b) = sign a = sign b

  (* With these operands no result leaves the small range. *)
  fun easy (a, b) = bothSmall (a, b) andalso Index.> (toSmall b, 0)

  fun quot (a, b) = if easy (a, b) then fromSmall (Index.quot (smalls (a, b))) else (rarely (); Big.quot (a, b))
  fun rem (a, b) = if easy (a, b) then fromSmall (Index.rem (smalls (a, b))) else (rarely (); Big.rem (a, b))
  fun quotRem (a, b) = if easy (a, b) then (quot (a, b), rem (a, b)) else Big.quotRem (a, b)

  (* Whether a remainder shows that the quotient was rounded up. *)
  fun roundedUp (remainder, b) = not (isZero remainder) andalso Big.isNegative remainder <> Big.isNegative b

  fun divMod (a, b) =
    let val (q, r) = quotRem (a, b) in if roundedUp (r, b) then (q - 1, r + b) else (q, r) end
  (* If the signs differ, moving the dividend one towards zero tells the result without a remainder. *)
  fun bigDiv (a, b) =
    if Big.isNegative a = Big.isNegative b orelse isZero a then Big.quot (a, b)
    else Big.subtract (Big.quot (Big.add (a, if Big.isNegative a then 1 else ~1), b), 1)
  fun bigMod (a, b) = let val r = Big.rem (a, b) in if roundedUp (r, b) then r + b else r end
  fun a div b = if easy (a, b) then fromSmall (Int64.div (smalls (a, b))) else (rarely (); bigDiv (a, b))
  fun a mod b = if easy (a, b) then fromSmall (Int64.mod (smalls (a, b))) else (rarely (); bigMod (a, b))

  val and64 = _prim "and" : int64 * int64 -> int64;
  val or64 = _prim "or" : int64 * int64 -> int64;
  val xor64 = _prim "xor" : int64 * int64 -> int64;
  val shiftLeft64 = _prim "shift_left" : int64 * int64 -> int64;
  val shiftRight64 = _prim "shift_right" : int64 * int64 -> int64;
  val widenWord = _prim "unsigned_resize" : word -> word64;

  fun andb (a, b) = if bothSmall (a, b) then fromSmall (and64 (smalls (a, b))) else Big.andb (a, b)
  fun orb (a, b) = if bothSmall (a, b) then fromSmall (or64 (smalls (a, b))) else Big.orb (a, b)
  fun xorb (a, b) = if bothSmall (a, b) then fromSmall (xor64 (smalls (a, b))) else Big.xorb (a, b)
  fun notb i = ~1 - i

  (* Capped far beyond the length of any number, so that sums of amounts cannot wrap around. *)
  fun shiftAmount w =
    if Bits.less (widenWord w, 0wx1000000000000000) then Bits.toSigned (widenWord w) else 0x1000000000000000

  fun << (i, w) =
    let val amount = shiftAmount w
    in
      if Big.isSmall i andalso Index.<= (Index.+ (Big.bitLength i, amount), 62)
      then fromSmall (shiftLeft64 (toSmall i, amount))
      else Big.shiftLeft (i, amount)
    end

  fun ~>> (i, w) =
    if Big.isSmall i then fromSmall (shiftRight64 (toSmall i, Index.min (shiftAmount w, 63)))
    else Big.shiftRight (i, shiftAmount w)

  fun log2 i = if i <= 0 then raise Domain else DefaultInt.fromInt64 (Index.- (Big.bitLength i, 1))

  fun pow (i, exponent) =
    let
      fun isOdd n = and64 (n, 1) = 1
      fun power 1 = i
        | power n =
            let val half = power (shiftRight64 (n, 1)) in if isOdd n then half * half * i else half * half end
      val n = Index.fromInt exponent
    in
      if n = 0 orelse i = 1 then 1
      else if i = ~1 then if isOdd (DefaultInt.lowBits exponent) then ~1 else 1
      else if Index.< (n, 0) then if isZero i then raise Div else 0
      else if i = 2 then Big.shiftLeft (1, Index.min (n, 0x1000000000000000))
      else power n
    end

  fun fmt radix i = if Big.isSmall i then Int64.fmt radix (toSmall i) else Big.format (Numeral.base radix, i)
  fun toString i = if Big.isSmall i then Numeral.decimal (toSmall i) else Big.format (10, i)

  fun scan radix getc source =
    case Numeral.intPrefix radix getc source of
      NONE => NONE
    | SOME (negative, source) =>
        let
          val base = Numeral.base radix
          fun isDigit c = Index.< (Ascii.digitValue (Ascii.code c), base)
          val (digits, rest) = StringCvt.splitl isDigit getc source
          val magnitude = Big.parse (base, digits)
        in SOME (if negative then ~ magnitude else magnitude, rest) end

  fun fromString s = StringCvt.scanString (scan StringCvt.DEC) s
end

structure LargeInt : INTEGER = IntInf
