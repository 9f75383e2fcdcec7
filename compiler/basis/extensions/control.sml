(* Continuations, threads and the running of signal handlers. docs/control.md has the design. *)
signature CONTEXT =
sig
  (* Where a value is awaited. It is given the way to compute that value there, and never returns. *)
  type 'a t = (unit -> 'a) -> unit
  (* Each passes the context of its own call to a function, which runs in that context. The second function of `once`
     runs the computation that the context is then given. *)
  val once : ('a t -> 'a) * ((unit -> 'a) -> 'a) -> 'a
  val many : ('a t -> 'a) -> 'a
  val enter : 'a t * (unit -> 'a) -> 'b
  (* Runs a function, which must not return, with nothing below it. *)
  val alone : (unit -> unit) -> unit
end

structure Context : CONTEXT =
struct
  type 'a t = (unit -> 'a) -> unit

  (* The first two return again whenever their result is resumed. *)
  val capture = _import "bareml_frames_capture" : unit -> frames;
  val captureForMany = _import "bareml_frames_capture_for_many" : unit -> frames;
  val forget = _import "bareml_frames_forget" : unit -> unit;
  val resume = _import "bareml_frames_resume" : frames -> unit;
  val unreachable = _prim "unreachable" : unit -> 'a;

  fun handOver (frames, message) compute : unit = (message := SOME compute; resume frames; unreachable ())

  fun once (use, onReturn) =
    let val message = ref NONE val frames = capture ()
    in case !message of NONE => use (handOver (frames, message)) | SOME compute => onReturn compute end

  fun many use =
    let val message = ref NONE val frames = captureForMany ()
    in case !message of NONE => use (handOver (frames, message)) | SOME compute => (message := NONE; compute ()) end

  fun enter (context, compute) = (context compute : unit; unreachable ())
  fun alone run = (forget (); run () handle exn => (TopLevel.uncaught exn; Exit.exit 1); unreachable ())
end

signature MLTON_THREAD =
sig
  structure AtomicState : sig datatype t = NonAtomic | Atomic of int end
  val atomicBegin : unit -> unit
  val atomicEnd : unit -> unit
  val atomically : (unit -> 'a) -> 'a
  val atomicState : unit -> AtomicState.t

  type 'a t
  structure Runnable : sig type t end
  val atomicSwitch : ('a t -> Runnable.t) -> 'a
  val new : ('a -> unit) -> 'a t
  val prepare : 'a t * 'a -> Runnable.t
  val prepend : 'a t * ('b -> 'a) -> 'b t
  val switch : ('a t -> Runnable.t) -> 'a
end

structure Threads :>
sig
  include MLTON_THREAD
  (* Runs the handlers of the signals that have come, or in a critical section, leaves them for its end. *)
  val safePoint : unit -> unit
  (* What that runs, given the signals as a mask, and the thread that they interrupted. *)
  val handlers : (word64 * Runnable.t -> Runnable.t) ref
  (* For a throw, which ends any handler that is running. *)
  val leaveHandler : unit -> unit
end =
struct
  structure AtomicState = struct datatype t = NonAtomic | Atomic of int end
  (* Each is emptied by its one use. *)
  type 'a t = 'a Context.t option ref
  structure Runnable = struct type t = (unit -> unit) option ref end

  val takeSignals = _import "bareml_signals_take" : unit -> word64;
  val errno = _import "bareml_errno" : unit -> int32;
  val setErrno = _import "bareml_errno_set" : int32 -> unit;

  val depth = ref 0
  datatype activity = Running | Switching | Handling
  val activity = ref Running
  val waiting : word64 ref = ref 0w0
  val handlers = ref (fn (_ : word64, thread : Runnable.t) => thread)

  fun take (cell, complaint) = case !cell of SOME contents => (cell := NONE; contents) | NONE => raise Fail complaint
  fun start thread : unit -> unit = take (thread, "switch to a Dead thread")

  (* The handlers get a context of their own, so that no continuation of theirs can resume the thread twice. *)
  fun interrupt () =
    let
      val (signals, earlierErrno) = (!waiting, errno ())
      fun runHandlers context () =
        let val next = start (!handlers (signals, ref (SOME (fn () => context ignore))))
        in activity := Running; next () end
    in
      (waiting := 0w0; depth := 1; activity := Handling);
      Context.once (Context.alone o runHandlers, ignore);
      depth := !depth - 1;
      setErrno earlierErrno
    end

  (* The compiler knows this function by its call of `takeSignals`, which must come first. *)
  fun safePoint () : unit =
    ( waiting := Bits.orb (takeSignals (), !waiting)
    ; if !depth = 0 andalso !waiting <> 0w0 then (interrupt (); safePoint ()) else () )

  fun atomicBegin () = depth := !depth + 1
  fun atomicEnd () =
    if !depth = 0 then raise Fail "Thread.atomicEnd"
    else if hasSignalHandlers () then (depth := !depth - 1; if !waiting = 0w0 then () else safePoint ())
    else depth := !depth - 1
  fun atomically run = (atomicBegin (); (run () handle exn => (atomicEnd (); raise exn)) before atomicEnd ())
  fun atomicState () = if !depth = 0 then AtomicState.NonAtomic else AtomicState.Atomic (!depth)
  fun leaveHandler () = if !activity = Handling then (activity := Running; depth := 0) else ()

  fun new run : 'a t =
    ref (SOME (fn argument =>
      Context.alone (fn () => (atomicEnd (); run (argument ()); raise Fail "Thread didn't exit properly"))))

  fun prepend (thread : 'a t, first) : 'b t =
    let val context = take (thread, "prepend to a Dead thread")
    in ref (SOME (fn argument => context (first o argument))) end

  fun prepare (thread : 'a t, value) : Runnable.t =
    let val context = take (thread, "prepend to a Dead thread")
    in ref (SOME (fn () => context (fn () => value))) end

  fun atomicSwitch choose =
    let
      fun leave context =
        let
          val current = ref (SOME context)
          val next =
            (activity := Switching; start (choose current))
            handle exn => (current := NONE; activity := Running; atomicEnd (); raise exn)
        in activity := Running; Context.enter (fn _ => next (), fn () => ()) end
    in
      if !activity = Running then Context.once (leave, fn compute => (atomicEnd (); compute ()))
      else (atomicEnd (); raise Fail "nested Thread.switch")
    end

  fun switch choose = (atomicBegin (); atomicSwitch choose)
end

structure MLtonThread : MLTON_THREAD = Threads

signature MLTON_CONT =
sig
  type 'a t
  val callcc : ('a t -> 'a) -> 'a
  val isolate : ('a -> unit) -> 'a t
  val prepend : 'a t * ('b -> 'a) -> 'b t
  val throw : 'a t * 'a -> 'b
  val throw' : 'a t * (unit -> 'a) -> 'b
end

structure MLtonCont :> MLTON_CONT =
struct
  type 'a t = 'a Context.t
  val callcc = Context.many
  fun isolate run argument = Context.alone (fn () => (run (argument ()); Exit.exit 0))
  fun prepend (context : 'a t, first) argument = context (first o argument)
  fun throw' (context, compute) =
    (if hasSignalHandlers () then Threads.leaveHandler () else (); Context.enter (context, compute))
  fun throw (context, value) = throw' (context, fn () => value)
end
