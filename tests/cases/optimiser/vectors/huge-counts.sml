(* A loop that may do more turns than an int can count still stops at the end of its array. *)
val zero = length (CommandLine.arguments ())
val numbers = Array.tabulate (100 + zero, fn i => i)

fun try (count, stride) =
  let
    val hash = ref 0w0
    fun go (left, i) =
      if left = 0w0 then "done"
      else (hash := Word.xorb (!hash * 0w3, Word.fromInt (Array.sub (numbers, i))); go (left - 0w1, i + stride))
    val ending = go (Word.fromInt count, 50 + zero) handle Subscript => "Subscript"
  in print (ending ^ " " ^ Word.toString (Word.andb (!hash, 0wxFFFFFF)) ^ "\n") end

val () = app try [(zero + 14, 3), (zero + 40, 3), (zero - 1, 3), (zero - 1, ~2), (zero - 30, 1)]
