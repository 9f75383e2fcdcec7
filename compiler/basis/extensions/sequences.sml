signature MLTON_ARRAY =
sig
  val unfoldi : int * 'b * (int * 'b -> 'a * 'b) -> 'a array * 'b
end

structure MLtonArray : MLTON_ARRAY =
struct
  fun unfoldi (count, state, step) =
    let
      val count = Index.checkLength (Index.fromInt count)
      val array = RawArray.new count
      (* A step may return twice, and must then leave an earlier result alone. *)
      fun gather (i, state, elements) =
        if i = count then (Building.fromReversed (elements, count), state)
        else
          let val (element, state) = step (Index.toInt i, state)
          in gather (Index.+ (i, 1), state, element :: elements) end
      fun loop (i, state) =
        if i = count then (array, state)
        else
          let val (element, state) = step (Index.toInt i, state)
          in RawArray.update (array, i, element); loop (Index.+ (i, 1), state) end
    in if resumesTwice () then gather (0, state, []) else loop (0, state) end
end

signature MLTON_VECTOR =
sig
  (* A vector under construction, filled from the start. `done` raises Fail if it is not full. *)
  val create : int -> {done : unit -> 'a vector, sub : int -> 'a, update : int * 'a -> unit}
  val unfoldi : int * 'b * (int * 'b -> 'a * 'b) -> 'a vector * 'b
end

structure MLtonVector : MLTON_VECTOR =
struct
  fun create count =
    let
      val count = Index.checkLength (Index.fromInt count)
      val (array, filled, frozen) = (RawArray.new count, ref 0, ref false)
      fun update (i, element) =
        let val i = Index.checkBelow (i, if !frozen then 0 else Index.min (!filled + 1, count))
        in RawArray.update (array, i, element); filled := Index.max (!filled, i + 1) end
    in
      {sub = fn i => RawArray.sub (array, Index.checkBelow (i, !filled)), update = update,
       done = fn () =>
         if !filled = count then (frozen := true; RawArray.freeze array) else raise Fail "vector not full"}
    end

  fun unfoldi request = let val (array, state) = MLtonArray.unfoldi request in (RawArray.freeze array, state) end
end

signature MLTON_MONO_ARRAY =
sig
  type t
  type elem
  val fromPoly : elem array -> t
  val toPoly : t -> elem array
end

signature MLTON_MONO_VECTOR =
sig
  type t
  type elem
  val fromPoly : elem vector -> t
  val toPoly : t -> elem vector
end

(* A monomorphic sequence is a polymorphic one already. *)
functor MonoArrayCasts (type elem) : MLTON_MONO_ARRAY =
struct
  type elem = elem and t = elem array
  fun fromPoly array : t = array
  val toPoly = fromPoly
end

functor MonoVectorCasts (type elem) : MLTON_MONO_VECTOR =
struct
  type elem = elem and t = elem vector
  fun fromPoly vector : t = vector
  val toPoly = fromPoly
end
