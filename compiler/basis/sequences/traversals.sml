(* The loops that vectors, arrays and their slices have in common. Each is a range of a base sequence. *)
functor Traversals (type 'a base
                    type 'a range
                    (* The base, the start and the length. *)
                    val parts : 'a range -> 'a base * int64 * int64
                    val element : 'a base * int64 -> 'a) =
struct
  open Index

  fun length range = toInt (#3 (parts range))

  fun sub (range, i) =
    let val (base, start, count) = parts range
    in element (base, start + checkBelow (i, count)) end

  fun foldli f initial range =
    let
      val (base, start, count) = parts range
      fun loop (i, result) =
        if i < count then loop (i + 1, f (toInt i, element (base, start + i), result)) else result
    in loop (0, initial) end

  fun foldri f initial range =
    let
      val (base, start, count) = parts range
      fun loop (i, result) =
        if i < 0 then result else loop (i - 1, f (toInt i, element (base, start + i), result))
    in loop (count - 1, initial) end

  fun findi wanted range =
    let
      val (base, start, count) = parts range
      fun loop i =
        if i < count then
          let val item = (toInt i, element (base, start + i))
          in if wanted item then SOME item else loop (i + 1) end
        else NONE
    in loop 0 end

  fun mapi f range =
    let val (base, start, count) = parts range
    in
      if resumesTwice () then RawArray.freeze (RawArray.tabulateByList (count, fn i => f (toInt i, element (base, start + i))))
      else
        let
          val result = RawArray.new count
          fun loop i =
            if i < count then (RawArray.update (result, i, f (toInt i, element (base, start + i))); loop (i + 1))
            else RawArray.freeze result
        in loop 0 end
    end

  fun exists test range =
    let
      val (base, start, count) = parts range
      fun loop i = i < count andalso (test (element (base, start + i)) orelse loop (i + 1))
    in loop 0 end

  fun foldl f initial range = foldli (fn (_, x, result) => f (x, result)) initial range
  fun foldr f initial range = foldri (fn (_, x, result) => f (x, result)) initial range
  fun appi f range = foldli (fn (i, x, ()) => f (i, x)) () range
  fun app f range = foldli (fn (_, x, ()) => f x) () range
  fun map f range = mapi (fn (_, x) => f x) range
  fun find wanted range = case findi (fn (_, x) => wanted x) range of SOME (_, x) => SOME x | NONE => NONE
  fun all test range = not (exists (fn x => not (test x)) range)

  fun collate compare (left, right) =
    let
      val (a, aStart, aCount) = parts left
      val (b, bStart, bCount) = parts right
      fun loop i =
        if i = aCount then if i = bCount then EQUAL else LESS
        else if i = bCount then GREATER
        else
          case compare (element (a, aStart + i), element (b, bStart + i)) of
            EQUAL => loop (i + 1)
          | order => order
    in loop 0 end
end

(* What vector slices and array slices have in common besides. *)
functor Slices (type 'a base
                val length : 'a base -> int64
                val element : 'a base * int64 -> 'a) =
struct
  open Index
  type 'a slice = 'a base Slice.slice

  fun full base = Slice.make (base, 0, length base)

  fun subslice (slice, offset, size) =
    let
      val (base, start, count) = Slice.parts slice
      val offset = checkAtMost (offset, count)
      val rest = count - offset
    in
      Slice.make (base, start + offset, case size of NONE => rest | SOME size => checkAtMost (size, rest))
    end

  fun slice (base, offset, size) = subslice (full base, offset, size)
  fun base slice = let val (base, start, count) = Slice.parts slice in (base, toInt start, toInt count) end
  fun isEmpty slice = #3 (Slice.parts slice) = (0 : int64)

  fun getItem slice =
    let val (base, start, count) = Slice.parts slice
    in if count = 0 then NONE else SOME (element (base, start), Slice.make (base, start + 1, count - 1)) end

  structure Loops =
    Traversals (type 'a base = 'a base type 'a range = 'a slice val parts = Slice.parts val element = element)
  open Loops
end
