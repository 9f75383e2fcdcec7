(* Arrays and vectors with 64-bit indices and no checks. *)
signature RAW_ARRAY =
sig
  (* No element may be read before it is written. *)
  val new : int64 -> 'a array
  val length : 'a array -> int64
  val sub : 'a array * int64 -> 'a
  val update : 'a array * int64 * 'a -> unit
  (* The destination and its start, the source and its start, and the count. The ranges may overlap. *)
  val copy : 'a array * int64 * 'a array * int64 * int64 -> unit
  val copyVector : 'a array * int64 * 'a vector * int64 * int64 -> unit
  (* The same object as a vector. The array must never be updated afterwards. *)
  val freeze : 'a array -> 'a vector
  (* A copy of the range with this start and count. *)
  val extract : 'a array * int64 * int64 -> 'a vector
  val tabulate : int64 * (int64 -> 'a) -> 'a array
  (* The same for a function that may return twice. Each time the whole is a new array, and leaves earlier ones alone. *)
  val tabulateByList : int64 * (int64 -> 'a) -> 'a array
end

signature RAW_VECTOR =
sig
  val length : 'a vector -> int64
  val sub : 'a vector * int64 -> 'a
  (* The range with this start and count. *)
  val extract : 'a vector * int64 * int64 -> 'a vector
  val tabulate : int64 * (int64 -> 'a) -> 'a vector
end

structure RawArray : RAW_ARRAY =
struct
  val new = _prim "array_new" : int64 -> 'a array;
  val length = _prim "length" : 'a array -> int64;
  val sub = _prim "element" : 'a array * int64 -> 'a;
  val update = _prim "update" : 'a array * int64 * 'a -> unit;
  val copy = _prim "copy" : 'a array * int64 * 'a array * int64 * int64 -> unit;
  val copyVector = _prim "copy" : 'a array * int64 * 'a vector * int64 * int64 -> unit;
  val freeze = _prim "cast" : 'a array -> 'a vector;

  fun extract (source, start, count) =
    let val result = new count
    in copy (result, 0, source, start, count); freeze result end

  fun tabulate (count, f) =
    let val result = new count
    in Index.for (0, count) (fn i => update (result, i, f i)); result end

  fun tabulateByList (count, f) =
    let
      fun gather (i, elements) = if Index.< (i, count) then gather (Index.+ (i, 1), f i :: elements) else elements
      val elements = gather (0, [])
      val result = new count
      fun fill ([], _) = result
        | fill (x :: rest, i) = (update (result, i, x); fill (rest, Index.- (i, 1)))
    in fill (elements, Index.- (count, 1)) end
end

structure RawVector : RAW_VECTOR =
struct
  val length = _prim "length" : 'a vector -> int64;
  val sub = _prim "element" : 'a vector * int64 -> 'a;

  fun extract (source, start, count) =
    if count = length source then source
    else
      let val result = RawArray.new count
      in RawArray.copyVector (result, 0, source, start, count); RawArray.freeze result end

  fun tabulate (count, f) = RawArray.freeze (RawArray.tabulate (count, f))
end
