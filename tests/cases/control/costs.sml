(* A capture moves only the frames that are new, so a loop of them allocates as much at any depth, and so does a loop of
   switches. A shallow thread takes under 1K. *)
structure Thread = MLton.Thread
val allocated = MLton.GC.Statistics.bytesAllocated
fun repeat 0 _ = () | repeat n action = (action (); repeat (n - 1) action)
fun costOf action = let val () = action () val start = allocated () in repeat 50 action; allocated () - start end
fun below 0 work = work () | below n work = IntInf.max (below (n - 1) work, 0)
fun isFlat action = below 2000 (fn () => costOf action) < 2 * below 2 (fn () => costOf action)

val kept = ref NONE
fun say truth = print (Bool.toString truth ^ "\n")
val () = say (isFlat (fn () => MLton.Cont.callcc (fn k => kept := SOME k)))
val () = say (isFlat (fn () => Thread.switch (fn me => Thread.prepare (me, ()))))

val paused : unit Thread.t list ref = ref []
fun start () =
  Thread.switch (fn main =>
    Thread.prepare (Thread.new (fn () => Thread.switch (fn me => (paused := me :: !paused; Thread.prepare (main, ())))), ()))
val () = (repeat 100 start; say (length (!paused) = 100 andalso MLton.size (!paused) < 100 * 1024))
