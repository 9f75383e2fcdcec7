(* Calling the C library, and its failures as exceptions. *)
signature SYSTEM_CALL =
sig
  datatype syserror = Errno of int32
  exception SysErr of string * syserror option
  val errorMsg : syserror -> string
  val errorName : syserror -> string
  val syserror : string -> syserror option
  (* The error with one of the names that Posix.Error has. *)
  val named : string -> syserror
  val failWith : syserror -> 'a

  val errno : unit -> syserror
  val clearErrno : unit -> unit
  (* Raises the error of the call that just failed. *)
  val fail : unit -> 'a
  (* Each makes a call that gives -1 if it fails, and makes it again if a signal interrupts it. *)
  val int : (unit -> int32) -> int32
  val long : (unit -> int64) -> int64
  val unit : (unit -> int32) -> unit
  (* These do nothing until a handler of signals is set. `again` comes after a failure, and says whether to repeat the
     call. `finished` comes after the last try, and `check` runs the handlers of any signals that have come. *)
  val signals : {again : unit -> bool, finished : unit -> unit, check : unit -> unit} ref
  (* Makes a call that looks in one of the system's databases, such as that of users, with errno clear. *)
  val lookUp : ('a -> word64) -> 'a -> word64

  (* The target's value for a name in C. *)
  val constant : string -> int64
  val intConstant : string -> int32
  val narrow : int64 -> int32
  val widen : int32 -> int64
  (* A string to pass to C, which fails if it holds a NUL. *)
  val text : string -> string
  (* A string that C gave, where null is a failure. *)
  val string : word64 -> string
  (* The same for a string that the caller must free. *)
  val takeString : word64 -> string
  (* The strings in a C array that ends with null. *)
  val strings : word64 -> string list
  (* Zeros, for the runtime to fill with the fields of a C structure. *)
  val fields : int64 -> int64 array
end

structure SystemCall : SYSTEM_CALL =
struct
  datatype syserror = Errno of int32
  exception SysErr of string * syserror option

  val narrow = _prim "resize" : int64 -> int32;
  val widen = _prim "resize" : int32 -> int64;
  val peekAddress = _prim "peek" : word64 -> word64;
  val strerror = _import "strerror" : int32 -> word64;
  val free = _import "free" : word64 -> unit;
  val nameOf = _import "bareml_error_name" : int32 -> word64;
  val codeOf = _import "bareml_error_code" : string -> int32;
  val beforeLookUp = _import "bareml_before_lookup" : unit -> unit;
  val lastCode = _import "bareml_errno" : unit -> int32;
  val clearErrno = _import "bareml_errno_clear" : unit -> unit;
  val interrupted = _import "bareml_interrupted" : unit -> bool;
  val findConstant = _import "bareml_constant" : string -> int64;

  fun errorMsg (Errno code) = CString.fromAddress (strerror code)

  fun errorName (Errno code) =
    case nameOf code of 0w0 => "error" ^ Numeral.decimal (widen code) | name => CString.fromAddress name

  fun named name = Errno (codeOf (CString.terminate name))

  fun syserror name =
    let
      val number =
        if String.isPrefix "error" name then Int32.fromString (String.extract (name, 5, NONE)) handle Overflow => NONE
        else NONE
      val error = case number of SOME code => Errno code | NONE => named name
    in if errorName error = name then SOME error else NONE end

  fun errno () = Errno (lastCode ())
  fun failWith error = raise SysErr (errorMsg error, SOME error)
  fun fail () = failWith (errno ())

  val signals = ref {again = fn () => interrupted (), finished = fn () => (), check = fn () => ()}

  fun untilDone (call, failure) =
    let val result = call ()
    in if result <> failure then (#finished (!signals) (); result) else if #again (!signals) () then untilDone (call, failure) else fail () end

  (* A handler must not run after a `long` one, since the caller has yet to take its bytes from a shared buffer. *)
  fun int call : int32 =
    if hasSignalHandlers () then untilDone (call, ~1) before #check (!signals) ()
    else case call () of ~1 => if interrupted () then int call else fail () | result => result
  fun long call : int64 =
    if hasSignalHandlers () then untilDone (call, ~1)
    else case call () of ~1 => if interrupted () then long call else fail () | result => result
  fun unit call = ignore (int call)

  fun text s = if CString.hasNul s then failWith (named "inval") else CString.terminate s
  fun lookUp call key = (beforeLookUp (); call key)

  fun constant name = case findConstant (text name) of ~1 => fail () | value => value
  fun intConstant name = narrow (constant name)
  fun string address = if address = 0w0 then fail () else CString.fromAddress address
  fun takeString address = string address before free address

  fun strings address =
    if address = 0w0 orelse peekAddress address = 0w0 then []
    else CString.fromAddress (peekAddress address) :: strings (Bits.add (address, 0w8))

  fun fields count = RawArray.tabulate (count, fn _ => 0 : int64)
end
