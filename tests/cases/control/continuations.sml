(* Continuations that are resumed many times: each sees refs as they are now and values as they were, and leaves what an
   earlier return built alone. The output is MLton's, but for the sequences, which MLton overwrites. Those follow the
   Basis, where `tabulate` and `map` are as if by way of a list. *)
open MLton.Cont
fun show xs = print (String.concatWith " " (map Int.toString xs) ^ "\n")

(* Runs `body` for every combination of choices. *)
val pending : (unit -> unit) list ref = ref []
fun choose options =
  callcc (fn k => (pending := map (fn x => fn () => throw (k, x)) (tl options) @ !pending; hd options))
fun all body =
  let val found = ref [] val result = body ()
  in
    found := result :: !found;
    case !pending of [] => rev (!found) | next :: rest => (pending := rest; next (); [])
  end

fun vectorList v = Vector.foldr op :: [] v
val () = app show (all (fn () => map (fn n => choose [n, 10 * n]) [1, 2]))
val () = app (show o vectorList) (all (fn () => Vector.tabulate (2, fn i => choose [i, 5])))
val () = app (show o vectorList) (all (fn () => Vector.map (fn n => choose [n, ~n]) (Vector.fromList [1, 2])))
val () = app (show o Array.foldr op :: []) (all (fn () => Array.tabulate (2, fn i => choose [i, 7])))
val () = app (show o Array2.fold Array2.RowMajor op :: []) (all (fn () => Array2.tabulate Array2.ColMajor (1, 2, fn (_, c) => choose [c, 8])))
val () = app (fn s => print (s ^ "\n")) (all (fn () => String.map (fn c => choose [c, Char.toUpper c]) "ab"))

(* A local ref counts every pass, and not only those of one history. *)
fun count () = let val passes = ref 0 val x = choose [1, 2, 3] in passes := !passes + 1; 10 * !passes + x end
val () = show (all count)

(* Handlers belong to the continuation, however deep the stack. *)
exception Found of int
fun deep 0 = (case choose [1, 2, 3] of 2 => raise Found 2 | n => n) | deep n = 1 + deep (n - 1)
val () = show (all (fn () => deep 3000 handle Found n => ~n))

val () = show [1 + callcc (fn k => 100 + throw' (prepend (k, fn s => size s), fn () => "abc"))]
val () = show [callcc (fn k => throw' (k, fn () => raise Found 5) handle Found _ => 0) handle Found n => n]
val () = print (Real.toString (1.5 + SMLofNJ.Cont.callcc (fn k => SMLofNJ.Cont.throw k 2.0)) ^ "\n")

(* A top-level declaration that runs again makes new values and exceptions, and earlier functions keep theirs. *)
val again : int t option ref = ref NONE
val getters : (unit -> int) list ref = ref []
val raisers : exn list ref = ref []
val x = callcc (fn k => (again := SOME k; 1))
exception Fresh
fun get () = x
val () = (getters := get :: !getters; raisers := Fresh :: !raisers)
val () = if x < 3 then throw (valOf (!again), x + 1) else ()
val () = show (map (fn get => get ()) (!getters) @ map (fn Fresh => 1 | _ => 0) (!raisers))

(* An isolated continuation has no handlers, and ends the program. *)
val () = OS.Process.atExit (fn () => print "exit\n")
val () = throw (isolate show, [9]) handle _ => ()
val () = print "not reached\n"
