(* 2,000 trees of 24K are each built, read twice and dropped, so 48M pass through a nursery that never fills. *)
(* flags: --instrument *)
(* stat: released_bytes >= 48000000 *)
(* stat: minor_collections = 0 *)
(* stress: 5000 *)
datatype tree = Leaf | Node of tree * int * tree
fun build (0, _) = Leaf | build (depth, n) = Node (build (depth - 1, 2 * n), n, build (depth - 1, 2 * n + 1))
fun weigh Leaf = 0 | weigh (Node (l, n, r)) = (2 * weigh l + n + weigh r) mod 1000003
fun depth Leaf = 0 | depth (Node (l, _, r)) = 1 + Int.max (depth l, depth r)
fun loop (0, sum) = sum
  | loop (n, sum) = let val t = build (10, n) in loop (n - 1, sum + weigh t + depth t) end
val () = print (Int.toString (loop (2000, 0)) ^ "\n")
