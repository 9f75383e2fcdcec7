signature MLTON_SIGNAL =
sig
  type t = Posix.Signal.signal
  type signal = t
  structure Handler :
  sig
    type t
    val default : t
    val ignore : t
    val isDefault : t -> bool
    val isIgnore : t -> bool
    val handler : (MLtonThread.Runnable.t -> MLtonThread.Runnable.t) -> t
    val simple : (unit -> unit) -> t
  end
  structure Mask :
  sig
    type t
    val all : t
    val allBut : signal list -> t
    val none : t
    val some : signal list -> t
    val isMember : t * signal -> bool
    val block : t -> unit
    val unblock : t -> unit
    val getBlocked : unit -> t
    val setBlocked : t -> unit
  end
  val getHandler : t -> Handler.t
  val setHandler : t * Handler.t -> unit
  val handled : unit -> Mask.t
  val prof : t
  val vtalrm : t
  val restart : bool ref
  val suspend : Mask.t -> unit
end

structure MLtonSignal :> MLTON_SIGNAL =
struct
  type t = Posix.Signal.signal
  type signal = t
  fun named name = Handles.Signal (SystemCall.intConstant name)
  val prof = named "SIGPROF"
  val vtalrm = named "SIGVTALRM"

  structure Mask =
  struct
    (* Signal n is bit n - 1. *)
    type t = word64
    fun bit (Handles.Signal number) =
      if number < 1 orelse number > 64 then SystemCall.failWith Posix.Error.inval
      else Bits.shiftLeft (0w1, SystemCall.widen number - 1)

    val none : t = 0w0
    val all : t = 0wxFFFFFFFFFFFFFFFF
    fun some signals = foldl (fn (signal, mask) => Bits.orb (mask, bit signal)) none signals
    fun allBut signals = Word64.notb (some signals)
    fun isMember (mask, signal) = Bits.andb (mask, bit signal) <> none

    val getBlocked = _import "bareml_signals_blocked" : unit -> word64;
    val blockJust = _import "bareml_signals_block" : word64 -> unit;
    fun setBlocked mask = (blockJust mask; if hasSignalHandlers () then Threads.safePoint () else ())
    fun block mask = setBlocked (Bits.orb (getBlocked (), mask))
    fun unblock mask = setBlocked (Bits.andb (getBlocked (), Word64.notb mask))
  end

  val isIgnored = _import "bareml_signal_is_ignored" : int32 -> int32;
  val setIgnored = _import "bareml_signal_ignore" : int32 * bool -> int32;

  val catch = _import "bareml_signal_catch" : int32 -> int32;
  val waitForSignal = _import "bareml_signals_suspend" : word64 -> unit;
  val restart = ref true

  type action = MLtonThread.Runnable.t -> MLtonThread.Runnable.t
  (* In the order of the signals' numbers. *)
  val actions : (int32 * action) list ref = ref []
  fun handled () = if hasSignalHandlers () then Mask.some (map (Handles.Signal o #1) (!actions)) else Mask.none

  fun runActions (signals, thread) =
    foldl (fn ((number, action), thread) => if Mask.isMember (signals, Handles.Signal number) then action thread else thread)
      thread (!actions)

  (* A call that is repeated in a critical section has the handled signals blocked, so that it can finish. *)
  val blockedBefore : Mask.t option ref = ref NONE
  fun finished () = case !blockedBefore of NONE => () | SOME mask => (blockedBefore := NONE; Mask.blockJust mask)

  fun again () =
    let val repeats = SystemCall.errno () = Posix.Error.intr andalso (Threads.safePoint (); !restart)
    in
      if not repeats then finished ()
      else if MLtonThread.atomicState () = MLtonThread.AtomicState.NonAtomic orelse isSome (!blockedBefore) then ()
      else (blockedBefore := SOME (Mask.getBlocked ()); Mask.block (handled ()));
      repeats
    end

  (* Only a program that makes a handler reaches this, and with it the safe points. *)
  fun install number =
    ( Threads.handlers := runActions
    ; SystemCall.signals := {again = again, finished = finished, check = Threads.safePoint}
    ; SystemCall.unit (fn () => catch number) )

  structure Handler =
  struct
    datatype t = default | ignore | Catch of action * (int32 -> unit)
    fun isDefault default = true | isDefault _ = false
    fun isIgnore ignore = true | isIgnore _ = false
    fun handler action = Catch (action, install)
    fun simple action = handler (fn thread => (action (); thread))
  end

  (* `install`, once a handler has brought it. To name it here would give safe points to any program that asks. *)
  val installer = ref (fn _ : int32 => ())

  fun getHandler (Handles.Signal number) =
    case if hasSignalHandlers () then List.find (fn entry => #1 entry = number) (!actions) else NONE of
      SOME (_, action) => Handler.Catch (action, !installer)
    | NONE => if SystemCall.int (fn () => isIgnored number) = 0 then Handler.default else Handler.ignore

  fun setPlain (number, handler) = SystemCall.unit (fn () => setIgnored (number, Handler.isIgnore handler))

  fun setHandler (Handles.Signal number, handler) =
    if hasSignalHandlers () then
      MLtonThread.atomically (fn () =>
        let
          val own =
            case handler of
              Handler.Catch (action, install) => (installer := install; install number; [(number, action)])
            | _ => (setPlain (number, handler); [])
          fun others test = List.filter (fn (other, _) => test (other, number)) (!actions)
        in actions := others Int32.< @ own @ others Int32.> end)
    else setPlain (number, handler)

  fun suspend mask = (waitForSignal mask; if hasSignalHandlers () then Threads.safePoint () else ())
end

signature MLTON_ITIMER =
sig
  datatype t = Prof | Real | Virtual
  val set : t * {interval : Time.time, value : Time.time} -> unit
  val signal : t -> Posix.Signal.signal
end

structure MLtonItimer :> MLTON_ITIMER =
struct
  datatype t = Prof | Real | Virtual

  val setTimer = _import "bareml_set_timer" : int32 * int64 vector -> int32;

  fun set (timer, {interval, value}) =
    let
      val name = case timer of Prof => "ITIMER_PROF" | Real => "ITIMER_REAL" | Virtual => "ITIMER_VIRTUAL"
      (* Rounded up, since a time of zero would stop the timer. *)
      fun parts time =
        let val (seconds, micro) = IntInf.divMod (~ (~ (Time.toNanoseconds time) div 1000), 1000000)
        in [Int64.fromLarge seconds, Int64.fromLarge micro] end
      val fields = Vector.fromList (parts interval @ parts value)
    in SystemCall.unit (fn () => setTimer (SystemCall.intConstant name, fields)) end

  fun signal Prof = MLtonSignal.prof
    | signal Real = Posix.Signal.alrm
    | signal Virtual = MLtonSignal.vtalrm
end
