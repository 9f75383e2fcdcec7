(* A constant is read-only, and is shared by all who name it. Here each comes to a reuse by another way. *)
fun show xs = print (String.concatWith " " (map Int.toString xs) ^ "\n")
val n = 2 + length (CommandLine.arguments ())
fun fresh () = List.tabulate (n, fn i => i)
fun twice f = (f (); f ())

(* As an argument, a tail, a result, an element, a field and a handler's value. *)
fun bump1 [] = [] | bump1 (x :: xs) = x + 1 :: bump1 xs
val () = twice (fn () => show (bump1 (if n = 2 then [1, 2, 3] else fresh ())))
fun bump2 [] = [] | bump2 (x :: xs) = x + 2 :: bump2 xs
val () = twice (fn () => show (bump2 (fresh () @ [4, 5, 6])))
fun bump3 [] = [] | bump3 (x :: xs) = x + 3 :: bump3 xs
fun down 0 = [7, 8] | down k = k :: down (k - 1)
val () = twice (fn () => show (bump3 (down n)))
fun bump4 [] = [] | bump4 (x :: xs) = x + 4 :: bump4 xs
val () = twice (fn () => app show (map bump4 [fresh (), [9, 10], fresh ()]))
datatype rose = Rose of int * rose list
fun bump5 (Rose (x, roses)) = Rose (x + 5, map bump5 roses)
fun labels (Rose (x, roses)) = x :: List.concat (map labels roses)
val () = twice (fn () => show (labels (bump5 (Rose (n, [Rose (n, []), Rose (1, [Rose (2, [])])])))))
fun bump6 [] = [] | bump6 (x :: xs) = x + 6 :: bump6 xs
val () = twice (fn () => show (bump6 (List.take (fresh (), 5) handle Subscript => [11, 12])))

(* As the dead cell that a caller hands to the function that rebuilds it. *)
datatype tree = Leaf | Node of tree * int * tree
fun join (Node (Node (a, x, b), y, c), z, Leaf) = Node (Node (a, x, b), y, Node (c, z, Leaf))
  | join (Leaf, x, Node (a, y, Node (b, z, c))) = Node (Node (Leaf, x, a), y, Node (b, z, c))
  | join (Node (Leaf, x, Node (a, y, b)), z, Leaf) = Node (Node (Leaf, x, a), y, Node (b, z, Leaf))
  | join (Leaf, x, Node (Node (a, y, b), z, Leaf)) = Node (Node (Leaf, x, a), y, Node (b, z, Leaf))
  | join parts = Node parts
fun insert (k, Leaf) = Node (Leaf, k, Leaf)
  | insert (k, Node (l, x, r)) = if k < x then join (insert (k, l), x, r) else join (l, x, insert (k, r))
fun preorder Leaf = [] | preorder (Node (l, x, r)) = x :: preorder l @ preorder r
val () = twice (fn () => show (preorder (foldl insert (Node (Node (Leaf, 3, Leaf), 6, Leaf)) (down (n + 7)))))
