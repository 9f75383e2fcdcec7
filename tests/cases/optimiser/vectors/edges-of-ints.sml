(* Loops on vectors stop at the element at which a 64-bit int overflows, wherever in a round that is. Under stress,
   this also shows that a collection keeps the vectors that Cranelift has taken out of the outer loops. *)
val zero = length (CommandLine.arguments ())
val (least, greatest) = (valOf Int.minInt, valOf Int.maxInt)
fun digest a = Array.foldl (fn (x, sum) => Word.fromInt x + sum * 0w31) 0w0 a
fun outcome f = Word.fromInt (f ()) handle Overflow => 0w1 | Subscript => 0w2

(* Tries a loop with each of some elements at each place. *)
fun try (name, loop) =
  let
    fun once (place, element, sum) =
      let val a = Array.tabulate (29 + zero, fn i => if i = place then element else i - 7)
      in (sum * 0w31 + outcome (fn () => loop a)) * 0w31 + digest a end
    val elements = [least, least + 1, least div 2, least div 3, ~4294967296, 4294967296, greatest div 3 + 1, greatest - 4, greatest]
    fun places (place, sum) =
      if place = 29 then sum else places (place + 1, foldl (fn (element, sum) => once (place, element, sum)) sum elements)
  in print (name ^ " " ^ Word.toString (places (0, 0w0)) ^ "\n") end

val () = app try
  [ ("add", fn a => (Array.modify (fn x => x + 5) a; 0))
  , ("subtract", fn a => (Array.modify (fn x => x - 1) a; 0))
  , ("add the index", fn a => (Array.modifyi (fn (i, x) => x + i) a; 0))
  , ("subtract from the index", fn a => (Array.modifyi (fn (i, x) => i - x) a; 0))
  , ("triple", fn a => (Array.modify (fn x => 3 * x) a; 0))
  , ("abs", fn a => (Array.modify abs a; 0))
  , ("sum", Array.foldl op+ 0)
  , ("sum downwards", Array.foldr op+ 0)
  , ("sum from near the top", Array.foldl op+ (greatest - 90))
  , ("sum from near the bottom", Array.foldl op+ (least + 20))
  , ("sum and take back", Array.foldl (fn (x, sum) => sum + x + x - x) 0)
  , ("count up to the top", Array.foldl (fn (x, count) => if x > 0 then count + 1 else count) (greatest - 20))
  , ("least", Array.foldl Int.min 0)
  , ("greatest word", fn a => Word.toIntX (Array.foldl (fn (x, best) => Word.max (Word.fromInt x, best)) 0w0 a))
  , ("index at the top", fn a =>
      let
        val base = greatest - 15 + zero
        fun go i = if i < 29 then (Array.update (a, i, base + i); go (i + 1)) else 0
      in go 0 end)
  ]
