(* Moving bytes through a file descriptor. A range is a sequence, a start and a count, and is not
   checked. With `wait`, even a descriptor in non-blocking mode blocks. *)
signature TRANSFER =
sig
  (* The size of a stream's buffer. *)
  val chunkSize : int64
  val readArray : {wait : bool} -> int32 * (word8 array * int64 * int64) -> int
  (* Raises Size. *)
  val readVector : {wait : bool} -> int32 * int -> word8 vector
  val writeArray : {wait : bool} -> int32 * (word8 array * int64 * int64) -> int
  val writeVector : {wait : bool} -> int32 * (word8 vector * int64 * int64) -> int
  val writeAll : int32 * word8 vector * int64 * int64 -> unit
end

structure Transfer : TRANSFER =
struct
  open Index

  val read = _import "bareml_read" : int32 * word8 array * int64 * int64 * bool -> int64;
  val write = _import "bareml_write" : int32 * word8 vector * int64 * int64 * bool -> int64;
  val writeMutable = _import "bareml_write" : int32 * word8 array * int64 * int64 * bool -> int64;

  val chunkSize : int64 = 32768

  fun transfer call {wait} (fd, (bytes, start, count)) =
    toInt (SystemCall.long (fn () => call (fd, bytes, start, count, wait)))

  fun readArray wait = transfer read wait
  fun writeArray wait = transfer writeMutable wait
  fun writeVector wait = transfer write wait

  (* Reading into this first lets a short read allocate only what it got. *)
  val scratch : word8 array = RawArray.new chunkSize

  fun readVector wait (fd, count) =
    let
      val count = checkLength (fromInt count)
      val target = if count <= chunkSize then scratch else RawArray.new count
      val got = fromInt (readArray wait (fd, (target, 0, count)))
    in if got = count andalso count > chunkSize then RawArray.freeze target else RawArray.extract (target, 0, got) end

  fun writeAll (fd, bytes, start, count) =
    if count = 0 then ()
    else
      case if hasSignalHandlers () then SystemCall.long (fn () => write (fd, bytes, start, count, true))
           else write (fd, bytes, start, count, true) of
        ~1 => SystemCall.fail ()
      | written => writeAll (fd, bytes, start + written, count - written)
end
