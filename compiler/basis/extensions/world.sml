(* Saved worlds stop the build if the program needs them. *)
signature MLTON_WORLD =
sig
  datatype status = Clone | Original
  val load : string -> 'a
  val save : string -> status
  val saveThread : string * MLtonThread.Runnable.t -> unit
end

structure MLtonWorld :> MLTON_WORLD =
struct
  datatype status = Clone | Original
  val load = _unsupported "MLton.World.load (saving the heap)" : string -> 'a;
  val save = _unsupported "MLton.World.save (saving the heap)" : string -> status;
  val saveThread = _unsupported "MLton.World.saveThread (saving the heap)" : string * MLtonThread.Runnable.t -> unit;
end
