(* A region overwrites promoted cells with its own strings, and then drops them. The barrier's log still has those slots. *)
(* stress: 900 *)
fun digest strings = foldl (fn (s, h) => (h * 31 + size s + ord (String.sub (s, size s - 1))) mod 1000003) 0 strings
fun upTo (a, b) = if a > b then [] else a :: upTo (a + 1, b)
fun relabel (_, []) = [] | relabel (n, s :: rest) = Int.toString (n + size s) :: relabel (n + 1, rest)
val kept = ref [[0]]
fun round n =
  let
    val strings = List.tabulate (3000, Int.toString)
    val () = kept := List.tabulate (40, fn k => upTo (k, 1000 + n))
    val young = upTo (1, n)
    val result = digest (relabel (n, strings))
  in
    result + length (upTo (1, 2000)) + foldl op + 0 young + length (hd (!kept))
  end
val () = print (Int.toString (foldl (fn (n, s) => s + round n) 0 (upTo (1, 30))) ^ "\n")
