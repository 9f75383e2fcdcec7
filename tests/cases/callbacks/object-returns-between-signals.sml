(* A handler may run and collect just after C has passed back an array that an export gave it. *)
val make = _import "make" reentrant : unit -> Int32.int array;
val signal = _import "raise" : Int32.int -> Int32.int;
val number = Int32.fromLarge (SysWord.toLargeInt (Posix.Signal.toWord Posix.Signal.usr1))
val () = MLton.Signal.setHandler (Posix.Signal.usr1, MLton.Signal.Handler.simple MLton.GC.collect)
val () = _export "make" : (unit -> Int32.int array) -> unit;
  (fn () => let val array = Array.array (3, 7) in ignore (signal number); array end)
val () = print (Int32.toString (Array.foldl op+ 0 (make ())) ^ "\n")
