(* The library's loops over strings, with a difference or a match at each place, and bytes of both signs. *)
val zero = length (CommandLine.arguments ())
fun text (n, place, c) = CharVector.tabulate (n + zero, fn i => if i = place then c else chr (97 + i mod 26))
fun order LESS = 1 | order EQUAL = 2 | order GREATER = 3
fun truth b = if b then 1 else 0
fun digest s = CharVector.foldl (fn (c, sum) => (sum * 31 + ord c) mod 1000003) 0 s

fun try (name, f) =
  let
    fun once (n, place) c = f (text (n, ~1, c), text (n, place, c))
    fun places n = List.concat (List.tabulate (n + 1, fn place => map (once (n, place)) [#" ", #"Z", #"\200"]))
    val results = List.concat (map places [0, 15, 16, 17, 33, 70])
  in print (name ^ " " ^ Int.toString (foldl (fn (x, sum) => (sum * 31 + x) mod 1000003) 0 results) ^ "\n") end

val () = app try
  [ ("compare", order o String.compare)
  , ("isPrefix", fn (a, b) => truth (String.isPrefix a (b ^ "x")))
  , ("isSuffix", fn (a, b) => truth (String.isSuffix a ("x" ^ b)))
  , ("toUpper", fn (_, b) => digest (String.map Char.toUpper b))
  , ("toLower", fn (_, b) => digest (String.map Char.toLower b))
  , ("all", fn (_, b) => truth (CharVector.all Char.isAlpha b))
  , ("findi", fn (_, b) => case CharVector.findi (fn (_, c) => c > #"z" orelse Char.isSpace c) b of SOME (i, _) => i | NONE => 99)
  , ("takel", fn (_, b) => Substring.size (Substring.takel Char.isLower (Substring.full b)))
  , ("taker", fn (_, b) => Substring.size (Substring.taker Char.isLower (Substring.full b)))
  , ("fields", fn (_, b) => size (hd (String.fields (fn c => c = #" ") b)))
  , ("count", fn (_, b) => CharVector.foldr (fn (c, n) => if c >= #"n" then n + 1 else n) 0 b)
  , ("sum", fn (_, b) => CharVector.foldl (fn (c, n) => n + ord c) 0 b)
  , ("reverse", fn (_, b) => digest (CharVector.tabulate (size b, fn i => String.sub (b, size b - 1 - i))))
  ]
