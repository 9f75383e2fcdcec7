(* Turns walks of trees into generators by `callcc`, and merges and compares what they yield. *)
(* quick size: 6 *)

val depth : int = case CommandLine.arguments () of [] => 19 | arg :: _ => valOf (Int.fromString arg)
(* The Park-Miller generator: `random n` is in [0, n). *)
local val seed = ref 42
in fun random (n : int) : int = (seed := !seed * 48271 mod 2147483647; !seed mod n) end
fun mix (x : int, sum : int) : int = (sum * 31 + x) mod 1000000007

(* Each call of the result runs `walk` until it yields again. *)
fun generator (walk : ('a -> unit) -> unit) : unit -> 'a option =
  let
    val consumer : 'a option MLton.Cont.t option ref = ref NONE
    val producer : unit MLton.Cont.t option ref = ref NONE
    fun give item = MLton.Cont.throw (valOf (!consumer), item)
    fun pause item = MLton.Cont.callcc (fn k => (producer := SOME k; give item))
    fun finish () = (pause NONE; finish ())
  in
    fn () =>
      MLton.Cont.callcc (fn k =>
        ( consumer := SOME k
        ; case !producer of
            SOME resume => MLton.Cont.throw (resume, ())
          | NONE => (walk (pause o SOME); finish ()) ))
  end

datatype tree = Leaf of int | Fork of tree * tree

(* A tree of random shape, whose leaves are `count` multiples of `step` in order. *)
fun build (first : int, count : int, step : int) : tree =
  if count = 1 then Leaf (first * step)
  else
    let val left = 1 + random (count - 1)
    in Fork (build (first, left, step), build (first + left, count - left, step)) end

fun leaves (tree : tree) : unit -> int option =
  generator (fn yield =>
    let fun walk (Leaf x) = yield x | walk (Fork (left, right)) = (walk left; walk right)
    in walk tree end)

fun merge (first : unit -> int option, second : unit -> int option) : unit -> int option =
  generator (fn yield =>
    let
      fun loop (NONE, NONE) = ()
        | loop (SOME x, NONE) = (yield x; loop (first (), NONE))
        | loop (NONE, SOME y) = (yield y; loop (NONE, second ()))
        | loop (a as SOME x, b as SOME y) =
            if x <= y then (yield x; loop (first (), b)) else (yield y; loop (a, second ()))
    in loop (first (), second ()) end)

fun digest (next : unit -> int option, sum : int) : int =
  case next () of NONE => sum | SOME x => digest (next, mix (x, sum))

fun sameLeaves (first : unit -> int option, second : unit -> int option) : bool =
  case (first (), second ()) of
    (NONE, NONE) => true
  | (a, b) => a = b andalso sameLeaves (first, second)

val count : int = Word.toInt (Word.<< (0w1, Word.fromInt depth))
val (twos, otherTwos, threes) = (build (0, count, 2), build (0, count, 2), build (0, count, 3))
val () = print (Bool.toString (sameLeaves (leaves twos, leaves otherTwos)) ^ "\n")
val () = print (Bool.toString (sameLeaves (leaves twos, leaves threes)) ^ "\n")
val () = print (Int.toString (digest (merge (leaves twos, leaves threes), 0)) ^ "\n")
