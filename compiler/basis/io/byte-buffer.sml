(* An output buffer in the runtime's memory: see runtime/src/system/output.rs. One that goes straight
   to a descriptor makes a writer only when asked for it, so printing needs none of that code. *)
functor ByteBuffer (structure Byte : BYTE_PRIM_IO
                    val writerWith : bool ref -> int32 * string * int -> Byte.PrimIO.writer) :
sig
  include OUTPUT_BUFFER
  val forDescriptor : int32 * string -> buffer
end =
struct
  open Index Byte
  datatype writer = datatype PrimIO.writer
  type elem = byte and vector = byte vector

  datatype target =
    Direct of {fd : int32, name : string, closed : bool ref}
  | Indirect of {given : writer, writeVec : (byte VectorSlice.slice -> int) option}
  type buffer = {address : word64 ref, target : target}

  structure C =
  struct
    val new = _import "bareml_output_new" : int32 * int64 -> word64;
    val free = _import "bareml_output_free" : word64 -> word64;
    val setQuick = _import "bareml_output_set_quick" : word64 * bool -> unit;
    val pending = _import "bareml_output_pending" : word64 -> int64;
    val room = _import "bareml_output_room" : word64 -> int64;
    val append = _import "bareml_output_append" : word64 * word8 Vector.vector * int64 * int64 -> unit;
    val copy = _import "bareml_output_copy" : word64 * word8 array -> unit;
    val discard = _import "bareml_output_discard" : word64 * int64 -> unit;
    val flush = _import "bareml_output_flush" : word64 -> int32;
  end

  val peek = _prim "peek" : word64 -> word64;
  val poke = _prim "poke" : word64 * word64 -> unit;
  val pokeByte = _prim "poke" : word64 * word8 -> unit;

  fun forDescriptor (fd, name) =
    {address = ref (C.new (fd, Transfer.chunkSize)), target = Direct {fd = fd, name = name, closed = ref false}}

  fun forWriter (writer as WR {chunkSize, ...}) =
    let val WR {writeVec, ...} = PrimIO.augmentWriter writer
    in {address = ref (C.new (~1, BufferSize.forChunks chunkSize)),
        target = Indirect {given = writer, writeVec = writeVec}} end

  fun writer ({target = Direct {fd, name, closed}, ...} : buffer) =
        writerWith closed (fd, name, toInt Transfer.chunkSize)
    | writer {target = Indirect {given, ...}, ...} = given

  (* The cursor is at the buffer's address, and the limit follows it. *)
  fun limit address = peek (Bits.add (address, 0w8))

  fun tryPut ({address = ref address, ...} : buffer, element) =
    let val cursor = peek address
    in
      Bits.less (cursor, limit address)
      andalso (pokeByte (cursor, toByte element); poke (address, Bits.add (cursor, 0w1)); true)
    end

  fun append ({address, ...} : buffer, data, start, count) = C.append (!address, toBytes data, start, count)

  fun tryAppend (buffer as {address = ref address, ...} : buffer, data, start, count) =
    Bits.less (Bits.add (peek address, Bits.fromSigned count), limit address)
    andalso (append (buffer, data, start, count); true)

  fun setQuick ({address, ...} : buffer, quick) = C.setQuick (!address, quick)
  fun room ({address, ...} : buffer) = C.room (!address)
  fun release ({address, ...} : buffer) = address := C.free (!address)

  (* Tells `wrote` of each part that is written, since a later one may fail. *)
  fun writeThrough (_, _, _, 0, _) = ()
    | writeThrough (NONE, _, _, _, _) = raise IO.BlockingNotSupported
    | writeThrough (SOME writeVec, data : vector, start, count, wrote) =
        let val written = checkAtMost (writeVec (Slice.make (data, start, count)), count)
        in wrote written : unit; writeThrough (SOME writeVec, data, start + written, count - written, wrote) end

  fun write ({target = Direct {fd, ...}, ...} : buffer, data, start, count) =
        Transfer.writeAll (fd, toBytes data, start, count)
    | write ({target = Indirect {writeVec, ...}, ...}, data, start, count) =
        writeThrough (writeVec, data, start, count, ignore)

  fun flush ({address, target = Direct _} : buffer) =
        if hasSignalHandlers () then ignore (SystemCall.long (fn () => SystemCall.widen (C.flush (!address))))
        else if C.flush (!address) = 0 then () else SystemCall.fail ()
    | flush {address, target = Indirect {writeVec, ...}} =
        let
          val count = C.pending (!address)
          val copy = RawArray.new count
        in
          C.copy (!address, copy);
          writeThrough (writeVec, fromBytes (RawArray.freeze copy), 0, count,
                        fn written => C.discard (!address, written))
        end

  fun close ({target = Direct {fd, closed, ...}, ...} : buffer) =
        if !closed then () else (closed := true; Descriptor.close fd)
    | close {target = Indirect {given = WR {close, ...}, ...}, ...} = close ()
end
