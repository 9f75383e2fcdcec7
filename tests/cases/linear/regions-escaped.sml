(* Each loop makes much garbage, and one thing that outlives it. Releasing that would let the next round overwrite it. *)
(* stress: 7 *)
fun upTo (a, b) = if a > b then [] else a :: upTo (a + 1, b)
fun sum xs = foldl op + 0 xs
fun show n = print (Int.toString n ^ "\n")
fun churn n = sum (upTo (n, n + 700))
fun repeat f = let fun go (0, s) = s | go (n, s) = go (n - 1, (s * 31 + f n + churn n) mod 1000003) in show (go (12, 0)) end

(* In a ref, an array, a copied slice, and a ref that a callee's callee sets. *)
val cell = ref [0]
val () = repeat (fn n => sum (!cell) before cell := upTo (n, n + 700))
val table = Array.array (3, [0])
val () = repeat (fn n => (Array.update (table, n mod 3, upTo (n, 800)); sum (Array.sub (table, (n + 1) mod 3))))
val copies = Array.array (3, [0])
val () = repeat (fn n => sum (Array.sub (copies, 1)) before Array.copyVec {src = Vector.fromList [upTo (n, 800)], dst = copies, di = 1})
fun deep (0, xs) = (cell := xs; 0) | deep (n, xs) = 1 + deep (n - 1, n :: xs)
val () = repeat (fn n => sum (!cell) + deep (700 + n, []))

(* In an exception, a closure, a big integer, a string, and the last cells of a list. *)
exception Found of int list
fun search (0, xs) = raise Found xs | search (n, xs) = 1 + search (n - 1, n :: xs)
val () = repeat (fn n => search (700 + n, []) handle Found xs => churn n + sum xs)
fun adder n = let val xs = upTo (n, 800) in if sum xs mod 2 = 0 then fn k => k + sum xs else fn k => k - length xs end
val () = repeat (fn n => let val add = adder n in add (churn n) + add (churn 1) end)
val () = repeat (fn n => let val big = foldl (fn (k, p) => p * IntInf.fromInt k) 1 (upTo (n, 200))
                         in churn n + IntInf.toInt (big mod 1000003) end)
val () = repeat (fn n => let val text = concat (map Int.toString (upTo (n, 300)))
                         in churn n + CharVector.foldl (fn (c, s) => s + ord c) 0 text end)
val () = repeat (fn n => let val last = List.drop (upTo (n, 800), 700) in churn n + sum last end)

(* On one path only, and from one round to the next. *)
fun carry (0, kept) = sum kept
  | carry (n, kept) = let val xs = upTo (n, 800) in carry (n - 1, if (sum xs + churn n) mod 3 = 0 then xs else kept) end
val () = show (carry (20, []))
