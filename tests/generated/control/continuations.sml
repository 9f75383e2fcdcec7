val saved : int MLton.Cont.t list ref = ref []
val lastJumps = ref 0
val startControl = fn seed => (saved := []; lastJumps := 2; startControl seed)

(* To one of the `reach` latest continuations, if `budget` allows. *)
fun jumpBack (budget, reach) =
  if !budget = 0 orelse null (!saved) then ()
  else
    let val k = (budget := !budget - 1; List.nth (!saved, dice (Int.min (length (!saved), reach))))
    in
      case dice 3 of
        0 => MLton.Cont.throw (k, dice 3)
      | 1 => MLton.Cont.throw' (k, fn () => length (List.tabulate (dice 3, SOME)))
      | _ => MLton.Cont.throw (MLton.Cont.prepend (k, length), [(), ()])
    end

(* The round differs on the way back, so that the same code computes other values. *)
fun revisit () =
  if dice 3 = 0 then jumpBack (jumpsLeft, 3)
  else round := Int.min (5, !round + MLton.Cont.callcc (fn k => (saved := k :: !saved; 0)))

fun revisitLast () = jumpBack (lastJumps, 1000)

(* Returns `x`, and leaves a way to return `change x` later. *)
fun twice (x, change) = if MLton.Cont.callcc (fn k => (saved := k :: !saved; 0)) = 0 then x else change x
