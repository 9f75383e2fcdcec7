(* More of SML/NJ's own structures than sml-nj.mlb has. *)
signature SML_OF_NJ =
sig
  include SML_OF_NJ
  structure Internals : sig structure GC : sig val doGC : int -> unit val messages : bool -> unit end end
  structure IntervalTimer : sig val setIntTimer : Time.time option -> unit end
  structure Susp : sig type 'a susp val delay : (unit -> 'a) -> 'a susp val force : 'a susp -> 'a end
  datatype 'a frag = QUOTE of string | ANTIQUOTE of 'a
end

structure SMLofNJ : SML_OF_NJ =
struct
  open SMLofNJ

  structure Internals =
  struct
    structure GC =
    struct
      val collect = _prim "collect" : unit -> unit;
      fun doGC (_ : int) = collect ()
      (* The collector prints nothing either way. *)
      fun messages (_ : bool) = ()
    end
  end

  structure IntervalTimer =
  struct
    fun setIntTimer period =
      let val period = getOpt (period, Time.zeroTime)
      in MLton.Itimer.set (MLton.Itimer.Real, {interval = period, value = period}) end
  end

  structure Susp :> sig type 'a susp val delay : (unit -> 'a) -> 'a susp val force : 'a susp -> 'a end =
  struct
    datatype 'a state = Delayed of unit -> 'a | Forced of 'a
    type 'a susp = 'a state ref
    fun delay compute = ref (Delayed compute)
    fun force (ref (Forced value)) = value
      | force (cell as ref (Delayed compute)) = let val value = compute () in cell := Forced value; value end
  end

  datatype 'a frag = QUOTE of string | ANTIQUOTE of 'a
end

signature SIGNALS =
sig
  eqtype signal
  datatype sig_action = IGNORE | DEFAULT | HANDLER of signal * int * unit SMLofNJ.Cont.cont -> unit SMLofNJ.Cont.cont
  datatype sigmask = MASKALL | MASK of signal list
  val sigINT : signal
  val sigALRM : signal
  val sigTERM : signal
  val setHandler : signal * sig_action -> sig_action
  val overrideHandler : signal * sig_action -> sig_action
  val inqHandler : signal -> sig_action
  val maskSignals : sigmask -> unit
  val unmaskSignals : sigmask -> unit
end

structure Signals :> SIGNALS =
struct
  type signal = Posix.Signal.signal
  datatype sig_action = IGNORE | DEFAULT | HANDLER of signal * int * unit SMLofNJ.Cont.cont -> unit SMLofNJ.Cont.cont
  datatype sigmask = MASKALL | MASK of signal list
  val sigINT = Posix.Signal.int
  val sigALRM = Posix.Signal.alrm
  val sigTERM = Posix.Signal.term

  structure Signal = MLton.Signal and Thread = MLton.Thread and Cont = SMLofNJ.Cont

  val actions : (signal * sig_action) list ref = ref []

  fun inqHandler signal =
    case List.find (fn entry => #1 entry = signal) (!actions) of
      SOME (_, action) => action
    | NONE => if Signal.Handler.isIgnore (Signal.getHandler signal) then IGNORE else DEFAULT

  (* The handler's continuation resumes the thread that was interrupted, and so can be used once. *)
  fun adapt (signal, handler) thread =
    let val next = handler (signal, 1, Cont.isolate (fn () => Thread.switch (fn _ => thread)))
    in Thread.prepare (Thread.new (Cont.throw next), ()) end

  fun setHandler (signal, action) =
    inqHandler signal
    before Thread.atomically (fn () =>
      ( Signal.setHandler (signal, case action of
                                     IGNORE => Signal.Handler.ignore
                                   | DEFAULT => Signal.Handler.default
                                   | HANDLER handler => Signal.Handler.handler (adapt (signal, handler)))
      ; actions := (signal, action) :: List.filter (fn entry => #1 entry <> signal) (!actions) ))

  fun overrideHandler (signal, action) = case inqHandler signal of IGNORE => IGNORE | _ => setHandler (signal, action)

  (* Masks nest: a signal stays blocked until it has been unmasked as often as it was masked. *)
  val masked : signal list ref = ref []
  fun signalsOf MASKALL = [sigINT, sigALRM, sigTERM] | signalsOf (MASK signals) = signals
  fun maskSignals mask = (Signal.Mask.block (Signal.Mask.some (signalsOf mask)); masked := signalsOf mask @ !masked)

  fun unmaskSignals mask =
    let
      fun dropOne (_, []) = []
        | dropOne (signal, first :: rest) = if first = signal then rest else first :: dropOne (signal, rest)
      fun isFree signal = List.all (fn other => other <> signal) (!masked)
    in
      masked := foldl dropOne (!masked) (signalsOf mask);
      Signal.Mask.unblock (Signal.Mask.some (List.filter isFree (signalsOf mask)))
    end
end

(* Scripts set these for the interactive top level. There is none here, so nothing reads them. *)
structure Control :
sig
  val polyEqWarn : bool ref
  structure Print :
  sig
    val printDepth : int ref
    val printLength : int ref
    val stringDepth : int ref
    val intinfDepth : int ref
    val linewidth : int ref
    val signatures : int ref
  end
end =
struct
  val polyEqWarn = ref true
  structure Print =
  struct
    val printDepth = ref 5
    val printLength = ref 12
    val stringDepth = ref 70
    val intinfDepth = ref 70
    val linewidth = ref 79
    val signatures = ref 2
  end
end
