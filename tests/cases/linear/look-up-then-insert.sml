(* The list that a look-up returns is part of the tree, but cannot lead to its nodes, so those are still reused. *)
(* The lists take 0.8M and the nodes 16K. Copying each path would take 18M. *)
(* stat: allocated_bytes <= 1200000 *)
(* stress: 2000 *)
datatype tree = Leaf | Node of tree * int * int list * tree
fun find (Leaf, _) = []
  | find (Node (l, x, items, r), k) = if k = x then items else find (if k < x then l else r, k)
fun insert (Leaf, k, v) = Node (Leaf, k, v, Leaf)
  | insert (Node (l, x, items, r), k, v) =
      if k < x then Node (insert (l, k, v), x, items, r)
      else if x < k then Node (l, x, items, insert (r, k, v))
      else Node (l, x, v, r)
fun digest (Leaf, s) = s
  | digest (Node (l, _, items, r), s) = digest (r, foldl (fn (x, s) => (s * 31 + x) mod 1000003) (digest (l, s)) items)
fun loop (0, _, t) = t
  | loop (n, seed, t) = loop (n - 1, seed * 48271 mod 2147483647, insert (t, seed mod 500, n :: find (t, seed mod 500)))
val () = print (Int.toString (digest (loop (50000, 1, Leaf), 0)) ^ "\n")

(* A subtree does lead to nodes, so the insertion must leave them alone. *)
datatype set = None | Some of set * int * set
fun add (k, None) = Some (None, k, None)
  | add (k, Some (l, x, r)) = if k < x then Some (add (k, l), x, r) else Some (l, x, add (k, r))
fun below (None, _) = None | below (t as Some (l, x, r), k) = if k = x then t else below (if k < x then l else r, k)
fun count None = 0 | count (Some (l, _, r)) = count l + 1 + count r
val set = foldl add None (List.tabulate (50 + length (CommandLine.arguments ()), fn i => i * 37 mod 101))
val part = below (set, 37)
val larger = add (40, add (41, set))
val () = print (Int.toString (count part) ^ " " ^ Int.toString (count larger) ^ "\n")
