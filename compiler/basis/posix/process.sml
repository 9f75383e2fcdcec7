signature POSIX_PROCESS =
sig
  eqtype signal
  eqtype pid
  val wordToPid : SysWord.word -> pid
  val pidToWord : pid -> SysWord.word
  val fork : unit -> pid option
  val exec : string * string list -> 'a
  val exece : string * string list * string list -> 'a
  val execp : string * string list -> 'a
  datatype waitpid_arg = W_ANY_CHILD | W_CHILD of pid | W_SAME_GROUP | W_GROUP of pid
  datatype exit_status = W_EXITED | W_EXITSTATUS of Word8.word | W_SIGNALED of signal | W_STOPPED of signal
  val fromStatus : OS.Process.status -> exit_status
  structure W : sig include BIT_FLAGS val untraced : flags end
  val wait : unit -> pid * exit_status
  val waitpid : waitpid_arg * W.flags list -> pid * exit_status
  val waitpid_nh : waitpid_arg * W.flags list -> (pid * exit_status) option
  val exit : Word8.word -> 'a
  datatype killpid_arg = K_PROC of pid | K_SAME_GROUP | K_GROUP of pid
  val kill : killpid_arg * signal -> unit
  val alarm : Time.time -> Time.time
  val pause : unit -> unit
  val sleep : Time.time -> Time.time
end

structure PosixProcess : POSIX_PROCESS =
struct
  open Handles

  structure C =
  struct
    val fork = _import "fork" : unit -> int32;
    val kill = _import "kill" : int32 * int32 -> int32;
    val alarm = _import "alarm" : int32 -> int32;
    val pause = _import "pause" : unit -> int32;
  end

  fun wordToPid w = PID (fromWord w)
  fun pidToWord (PID id) = toWord id
  fun fork () = case SystemCall.int C.fork of 0 => NONE | child => SOME (PID child)

  fun exece (path, args, env) = Command.exec {path = path, search = false, args = args, env = env}
  fun exec (path, args) = exece (path, args, PosixProcEnv.environ ())
  fun execp (path, args) = Command.exec {path = path, search = true, args = args, env = PosixProcEnv.environ ()}

  datatype waitpid_arg = W_ANY_CHILD | W_CHILD of pid | W_SAME_GROUP | W_GROUP of pid
  datatype exit_status = W_EXITED | W_EXITSTATUS of Word8.word | W_SIGNALED of signal | W_STOPPED of signal

  fun fromStatus (Status 0) = W_EXITED
    | fromStatus (Status code) =
        if code < 256 then W_EXITSTATUS (Word8.fromLarge (toWord code))
        else if code < 512 then W_SIGNALED (Signal (code - 256))
        else W_STOPPED (Signal (code - 512))

  structure W =
  struct
    structure Flags = BitFlags (val all = Bits.fromSigned (SystemCall.constant "WUNTRACED"))
    open Flags
    val untraced = all
  end

  fun await (which, flags, extra) =
    let
      val wanted =
        case which of W_ANY_CHILD => ~1 | W_CHILD (PID id) => id | W_SAME_GROUP => 0 | W_GROUP (PID id) => ~ id
      val (child, status) = Command.wait (wanted, W.toC (W.flags flags) + extra)
    in (child, fromStatus status) end

  fun waitpid (which, flags) = await (which, flags, 0)
  fun wait () = waitpid (W_ANY_CHILD, [])

  fun waitpid_nh (which, flags) =
    case await (which, flags, SystemCall.intConstant "WNOHANG") of (PID 0, _) => NONE | found => SOME found

  fun exit code = Exit.terminate (fromWord (Word8.toLarge code))

  datatype killpid_arg = K_PROC of pid | K_SAME_GROUP | K_GROUP of pid

  fun kill (which, Signal number) =
    let val target = case which of K_PROC (PID id) => id | K_SAME_GROUP => 0 | K_GROUP (PID id) => ~ id
    in SystemCall.unit (fn () => C.kill (target, number)) end

  (* A part of a second counts as a whole one, since 0 would cancel the alarm. *)
  fun alarm time =
    let
      val (seconds, nanoseconds) = Clock.toParts time
      val seconds = Index.max (0, Index.min (if nanoseconds > 0 then seconds + 1 else seconds, 0x7FFFFFFF))
    in Clock.fromParts (SystemCall.widen (C.alarm (SystemCall.narrow seconds)), 0) end

  fun pause () = (ignore (C.pause ()); if hasSignalHandlers () then #check (!SystemCall.signals) () else ())
  val sleep = Clock.sleep
end
