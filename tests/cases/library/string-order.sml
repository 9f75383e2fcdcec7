(* Strings are compared a word at a time. For every pair of lengths around a word's edge and each place of a
   difference, the order and equality agree with those of the lists of characters. The strings are cut from longer
   ones and made over older garbage, so their padding differs. *)
fun text (length, place, code) =
  String.substring (CharVector.tabulate (length + 9, fn i => chr (if i = place then code else 65 + i mod 50)), 0, length)
val lengths = List.tabulate (19, fn n => n) @ [63, 64, 65, 72]
val (checked, wrong) = (ref 0, ref 0)
fun check (s, t) =
  let val order = List.collate Char.compare (explode s, explode t)
  in
    checked := !checked + 1;
    if String.compare (s, t) = order andalso (s = t) = (order = EQUAL) andalso (s < t) = (order = LESS)
       andalso (s >= t) = (order <> LESS)
    then () else wrong := !wrong + 1
  end
val () =
  app (fn m => app (fn n => app (fn place => app (fn code => check (text (m, place, code), text (n, ~1, 0))) [0, 200])
                                [0, 3, 7, 8, 15, m - 1, m])
                   (List.filter (fn n => abs (n - m) <= 9) lengths))
      lengths
val () = print (Bool.toString (!checked > 1000) ^ " " ^ Int.toString (!wrong) ^ "\n")
