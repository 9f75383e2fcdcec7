(* Text of bytes, and text of Unicode code points. *)
local
  open Index

  fun commonPrefixFrom (known, s : ''c vector, i, t, j, limit) =
    let
      fun loop n =
        if n < limit andalso RawVector.sub (s, i + n) = RawVector.sub (t, j + n) then loop (n + 1) else n
    in loop known end

  structure Narrow : ALPHABET =
  struct
    type char = char
    val maxCode : int64 = 255
    val code = Ascii.code
    val char = Ascii.char
    val eightAt = _prim "load_bytes" : string * int64 -> word64;

    fun commonPrefix (s, i, t, j, limit) =
      let
        fun loop n =
          if n + 8 <= limit andalso eightAt (s, i + n) = eightAt (t, j + n) then loop (n + 8) else n
      in commonPrefixFrom (loop 0, s, i, t, j, limit) end

    (* Whole strings are aligned and padded to words, so even a short one takes no loop over its bytes, whose end
       would be hard to predict. The lowest bit in which two words differ is in the first byte that differs. *)
    fun commonStart (s, t, limit) =
      let
        fun loop n =
          if n >= limit then limit
          else
            let
              val wanted = Bits.shiftRight (0wxFFFFFFFFFFFFFFFF, 8 * max (n + 8 - limit, 0))
              val different = Bits.andb (Bits.xorb (eightAt (s, n), eightAt (t, n)), wanted)
            in
              if different = 0w0 then loop (n + 8)
              else
                let val lowest = Bits.length (Bits.andb (different, Bits.sub (0w0, different))) - 1
                in n + Bits.toSigned (Bits.shiftRight (Bits.fromSigned lowest, 3)) end
            end
      in loop 0 end
  end

  structure Wide : ALPHABET =
  struct
    type char = widechar
    val maxCode : int64 = 0x10FFFF
    val code = _prim "unsigned_resize" : widechar -> int64;
    val char = _prim "unsigned_resize" : int64 -> widechar;
    fun commonPrefix (s : widechar vector, i, t, j, limit) = commonPrefixFrom (0, s, i, t, j, limit)
    fun commonStart (s, t, limit) = commonPrefix (s, 0, t, 0, limit)
  end
in
  structure Char = Characters (Narrow)
  structure Substring = Substrings (Narrow)
  structure String = Strings (structure A = Narrow and Substring = Substring)
  structure WideChar = Characters (Wide)
  structure WideSubstring = Substrings (Wide)
  structure WideString = Strings (structure A = Wide and Substring = WideSubstring)
end

structure Text : TEXT =
struct
  structure Char = Char and String = String and Substring = Substring
  and CharVector = CharVector and CharVectorSlice = CharVectorSlice
  and CharArray = CharArray and CharArraySlice = CharArraySlice
end

structure WideText : TEXT =
struct
  structure Char = WideChar and String = WideString and Substring = WideSubstring
  and CharVector = WideCharVector and CharVectorSlice = WideCharVectorSlice
  and CharArray = WideCharArray and CharArraySlice = WideCharArraySlice
end
