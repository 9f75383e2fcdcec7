(* Ways to fill a new array, which vectors and strings then freeze. *)
signature BUILDING =
sig
  val fromList : 'a list -> 'a array
  (* As fromList of the reversed list, which has the given length. *)
  val fromReversed : 'a list * int64 -> 'a array
  val tabulate : int * (int -> 'a) -> 'a array
  (* The pieces, each a range of a vector, with the separator between them. *)
  val join : ('piece -> 'a vector * int64 * int64) -> 'a vector option -> 'piece list -> 'a vector
end

structure Building : BUILDING =
struct
  open Index

  fun fromList list =
    let
      val result = RawArray.new (fromInt (List.length list))
      fun loop ([], _) = result
        | loop (x :: rest, i) = (RawArray.update (result, i, x); loop (rest, i + 1))
    in loop (list, 0) end

  fun fromReversed (list, count) =
    let
      val result = RawArray.new count
      fun loop ([], _) = result
        | loop (x :: rest, i) = (RawArray.update (result, i, x); loop (rest, i - 1))
    in loop (list, count - 1) end

  fun tabulate (count, f) =
    if resumesTwice () then RawArray.tabulateByList (checkLength (fromInt count), f o toInt)
    else
      let
        val count = checkLength (fromInt count)
        val result = RawArray.new count
        fun loop i = if i < count then (RawArray.update (result, i, f (toInt i)); loop (i + 1)) else result
      in loop 0 end

  fun join _ _ [] = RawArray.freeze (RawArray.new 0)
    | join parts _ [only] = RawVector.extract (parts only)
    | join parts separator (pieces as _ :: _) =
        let
          val gap = case separator of SOME vector => RawVector.length vector | NONE => 0
          fun measure ([], total) = total
            | measure (piece :: rest, total) = measure (rest, checkLength (total + gap + #3 (parts piece)))
          val result = RawArray.new (measure (pieces, 0 - gap))
          fun put (at, (source, start, count)) =
            (RawArray.copyVector (result, at, source, start, count); at + count)
          fun fill ([], _) = RawArray.freeze result
            | fill (piece :: rest, at) =
                let val at = put (at, parts piece)
                in
                  case (separator, rest) of
                    (SOME vector, _ :: _) => fill (rest, put (at, (vector, 0, gap)))
                  | _ => fill (rest, at)
                end
        in fill (pieces, 0) end
end
