(* Times as the operating system has them. *)
signature CLOCK =
sig
  (* Seconds, rounded down and held to about 2^62 either way, and nanoseconds. *)
  val toParts : Time.time -> int64 * int64
  val fromParts : int64 * int64 -> Time.time
  (* The time on a clock that never goes back. *)
  val steady : unit -> Time.time
  val processor : {children : bool} -> {usr : Time.time, sys : Time.time}
  val collector : unit -> Time.time
  (* Gives the time that is left when a signal ends the sleep early. *)
  val sleep : Time.time -> Time.time
end

structure Clock : CLOCK =
struct
  val clock = _import "bareml_clock" : bool -> int64;
  val processorTimes = _import "bareml_processor_times" : bool * int64 array -> unit;
  val collectorMicroseconds = _import "bareml_gc_microseconds" : unit -> int64;
  val sleepFor = _import "bareml_sleep" : int64 array -> int32;

  fun toParts time =
    let
      val limit = 0x3FFFFFFFFFFFFFFF
      val (seconds, nanoseconds) = IntInf.divMod (Time.toNanoseconds time, 1000000000)
    in (Int64.fromLarge (IntInf.max (~ limit, IntInf.min (seconds, limit))), Int64.fromLarge nanoseconds) end

  fun fromParts (seconds, nanoseconds) =
    Time.fromNanoseconds (Int64.toLarge seconds * 1000000000 + Int64.toLarge nanoseconds)

  fun microseconds count = Time.fromMicroseconds (Int64.toLarge count)
  fun steady () = Time.fromNanoseconds (Int64.toLarge (clock true))
  fun collector () = microseconds (collectorMicroseconds ())

  fun processor {children} =
    let val fields = SystemCall.fields 2
    in
      processorTimes (children, fields);
      {usr = microseconds (RawArray.sub (fields, 0)), sys = microseconds (RawArray.sub (fields, 1))}
    end

  fun sleep time =
    let
      val (seconds, nanoseconds) = toParts time
      val fields = Array.fromList [seconds, nanoseconds]
    in
      if seconds < 0 orelse sleepFor fields = 0 then Time.zeroTime
      else
        ( if hasSignalHandlers () then #check (!SystemCall.signals) () else ()
        ; fromParts (RawArray.sub (fields, 0), RawArray.sub (fields, 1)) )
    end
end
