functor Strings (structure A : ALPHABET
                 structure Substring : SUBSTRING where type char = A.char
                   where type string = A.char vector) : STRING =
struct
  open Vector Index
  type char = A.char
  type string = char vector

  val full = Substring.full
  val maxSize = maxLen
  val size = length
  val implode = fromList
  fun explode s = foldr op :: [] s
  fun extract range = Substring.string (Substring.extract range)
  fun substring range = Substring.string (Substring.substring range)
  fun concatWith separator pieces = Building.join (fn s => (s, 0, RawVector.length s)) (SOME separator) pieces

  fun str c = let val result = RawArray.new 1 in RawArray.update (result, 0, c); RawArray.freeze result end

  fun (s : string) ^ t =
    let val (m, n) = (RawVector.length s, RawVector.length t)
    in
      if m = 0 then t
      else if n = 0 then s
      else
        let val result = RawArray.new (checkLength (m + n))
        in
          RawArray.copyVector (result, 0, s, 0, m);
          RawArray.copyVector (result, m, t, 0, n);
          RawArray.freeze result
        end
    end

  fun translate f s = Substring.translate f (full s)
  fun tokens isDelimiter s = List.map Substring.string (Substring.tokens isDelimiter (full s))
  fun fields isDelimiter s = List.map Substring.string (Substring.fields isDelimiter (full s))
  fun isPrefix pattern s = Substring.isPrefix pattern (full s)
  fun isSubstring pattern s = Substring.isSubstring pattern (full s)
  fun isSuffix pattern s = Substring.isSuffix pattern (full s)

  fun escaped show (s : string) = concat (foldr (fn (c, pieces) => show (A.code c) :: pieces) [] s)
  fun toString s = escaped Escape.showML s
  fun toCString s = escaped Escape.showC s

  (* As many characters as can be read. It is a failure if the source has some and none can. *)
  fun scanWith scanCode getc source =
    let
      fun loop (taken, count, source) =
        case scanCode A.maxCode getc source of
          SOME (code, rest) => loop (A.char code :: taken, count + 1, rest)
        | NONE =>
            if count = 0 andalso Option.isSome (getc source) then NONE
            else SOME (RawArray.freeze (Building.fromReversed (taken, count)), source)
    in loop ([], 0, source) end

  fun scan getc source =
    case scanWith Escape.scanML getc source of
      NONE => Option.map (fn rest => (fromList [], rest)) (Escape.skipGaps getc source)
    | found => found

  fun fromString s = StringCvt.scanString scan s
  fun fromCString s = StringCvt.scanString (scanWith Escape.scanC) s

  (* A number with the sign of the order. *)
  fun difference (s : string, t : string) =
    let
      val (m, n) = (RawVector.length s, RawVector.length t)
      val shorter = min (m, n)
      val same = A.commonStart (s, t, shorter)
    in if same = shorter then m - n else A.code (RawVector.sub (s, same)) - A.code (RawVector.sub (t, same)) end

  fun compare strings = let val sign = difference strings in if sign < 0 then LESS else if sign = 0 then EQUAL else GREATER end
  fun s < t = Index.< (difference (s, t), 0)
  fun s > t = t < s
  fun s <= t = not (t < s)
  fun s >= t = not (s < t)
end
