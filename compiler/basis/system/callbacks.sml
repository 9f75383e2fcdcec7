(* The ML side of calls from C, which `runtime/src/callbacks` describes. A request is the address of a `Request`.

   C may pass the address of an object that can move. So nothing here allocates between the coming of a request and
   the call of its handler, or between that handler's end and the answer. *)
signature CALLBACKS =
sig
  (* Gives the export of this number a handler, which reads the arguments from a request and stores the result. *)
  val register : int64 * (word64 -> unit) -> unit
  (* Answers this request and the next ones, and gives the first that says that the C side has returned. *)
  val serve : word64 -> word64
  (* For the end of a library's top level: lets the host go on, and answers its calls until it closes the library. *)
  val serveHost : unit -> unit
end

structure Callbacks : CALLBACKS =
struct
  open Index

  val answer = _import "bareml_callback_answer" : int64 -> word64;
  val waiting = _import "bareml_callback_waiting" : unit -> word64;
  val nameOf = _import "bareml_callback_name" : word64 -> word64;
  val keepTrace = _import "bareml_trace_keep" : unit -> unit;
  val writeTrace = _import "bareml_trace_write" : unit -> unit;
  val peek = _prim "peek" : word64 -> int64;
  val offset = _prim "add" : word64 * word64 -> word64;

  fun tokenOf request = peek (offset (request, 0w8))
  fun export request = "the export `" ^ CString.fromAddress (nameOf request) ^ "`"

  (* The message follows what the program has written so far, as that of an uncaught exception does. *)
  fun complain message =
    let val line = "bareml: " ^ message ^ "\n"
    in
      Exit.flushDescriptors ();
      Transfer.writeAll (2, Bytes.fromString line, 0, RawVector.length line) handle _ => ()
    end

  fun unregistered request : unit =
    (complain ("C called " ^ export request ^ " before it was given a function"); Exit.exit 1)

  (* The C frames cannot be unwound, and C expects a result. *)
  fun escaped (request, exn) : unit =
    ( keepTrace ()
    ; complain ("an exception escaped into C from " ^ export request ^ ": "
                ^ (ExnMessage.exnMessage exn handle _ => exnName exn))
    ; writeTrace ()
    ; Exit.exit 1 )

  (* Only primitives touch the table. If shared code did, each call of a handler would allocate a coercion. *)
  val handlers : (word64 -> unit) array ref = ref (RawArray.new 0)

  fun register (number, handler) =
    let
      val old = !handlers
      val count = RawArray.length old
      fun fill index =
        if index < RawArray.length (!handlers)
        then (RawArray.update (!handlers, index, unregistered); fill (index + 1))
        else ()
    in
      if number < count then ()
      else (handlers := RawArray.new (2 * number); RawArray.copy (!handlers, 0, old, 0, count); fill count);
      RawArray.update (!handlers, number, handler)
    end

  fun serve request =
    case peek request of
      0 => request
    | number =>
        let val token = tokenOf request
        in
          (if number < RawArray.length (!handlers) then RawArray.sub (!handlers, number) request
           else unregistered request)
          handle exn => escaped (request, exn);
          serve (answer token)
        end

  fun serveHost () = ignore (serve (answer (tokenOf (waiting ()))))
end

_hook "register" as Callbacks.register
_hook "serve" as Callbacks.serve
