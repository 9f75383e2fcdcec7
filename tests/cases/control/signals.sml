(* Handlers run in loops that allocate nothing, wait for the end of a critical section or a mask, can switch threads, and
   interrupt system calls. *)
open MLton.Signal
structure Thread = MLton.Thread
val (usr1, alrm) = (Posix.Signal.usr1, Posix.Signal.alrm)
fun send () = Posix.Process.kill (Posix.Process.K_PROC (Posix.ProcEnv.getpid ()), usr1)
fun timer ms = MLton.Itimer.set (MLton.Itimer.Real, {value = Time.fromMilliseconds ms, interval = Time.fromMilliseconds ms})
fun say s = print (s ^ "\n")

val () = setHandler (usr1, Handler.simple (fn () => say "handled"))
val () = say (Bool.toString (Mask.isMember (handled (), usr1)) ^ " " ^ Bool.toString (Handler.isDefault (getHandler usr1)))
val () = (Thread.atomically (fn () => (send (); say "in a critical section")); say "after it")
val () = (Mask.block (Mask.some [usr1]); send (); say "blocked"; suspend Mask.none; say "after suspend")

val ticks = ref 0
val () = setHandler (alrm, Handler.simple (fn () => ticks := !ticks + 1))
fun ping () = if !ticks < 4 then pong () else () and pong () = if !ticks < 4 then ping () else ()
val () = (timer 20; while !ticks < 2 do (); ping (); timer 0; say "loops ended")

(* The handler takes the processor from a thread that never yields. *)
val flag = ref false
val other = ref (Thread.prepare (Thread.new (fn () => (flag := true; while true do ())), ()))
val main : Thread.Runnable.t option ref = ref NONE
fun swap thread =
  case !main of
    NONE => (main := SOME thread; !other)
  | SOME first => if !flag then (timer 0; setHandler (alrm, Handler.ignore); first) else thread
val () = (setHandler (alrm, Handler.handler swap); timer 20; while not (!flag) do (); say "preempted")

val {infd, outfd} = Posix.IO.pipe ()
fun read () = say (Byte.bytesToString (Posix.IO.readVec (infd, 1)))
              handle OS.SysErr (_, SOME error) => say (Posix.Error.errorName error)
val () = setHandler (alrm, Handler.simple (fn () =>
  (timer 0; ignore (Posix.IO.writeVec (outfd, Word8VectorSlice.full (Byte.stringToBytes "x"))))))
val () = (timer 20; read ())
val () = (setHandler (alrm, Handler.simple ignore); restart := false; timer 20; read (); timer 0)
