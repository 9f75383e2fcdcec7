(* What portable programs use of SML/NJ's own structure. *)
signature SML_OF_NJ =
sig
  structure Cont :
  sig
    type 'a cont
    val callcc : ('a cont -> 'a) -> 'a
    val isolate : ('a -> unit) -> 'a cont
    val throw : 'a cont -> 'a -> 'b
  end
  structure SysInfo :
  sig
    exception UNKNOWN
    datatype os_kind = BEOS | MACOS | OS2 | UNIX | WIN32
    val getHostArch : unit -> string
    val getOSKind : unit -> os_kind
    val getOSName : unit -> string
  end
  val exnHistory : exn -> string list
  val exportFn : string * (string * string list -> OS.Process.status) -> unit
  val exportML : string -> bool
  val getAllArgs : unit -> string list
  val getArgs : unit -> string list
  val getCmdName : unit -> string
end

structure SMLofNJ : SML_OF_NJ =
struct
  structure Cont =
  struct
    type 'a cont = 'a MLtonCont.t
    val callcc = MLtonCont.callcc
    val isolate = MLtonCont.isolate
    fun throw continuation value = MLtonCont.throw (continuation, value)
  end

  structure SysInfo =
  struct
    exception UNKNOWN
    datatype os_kind = BEOS | MACOS | OS2 | UNIX | WIN32
    fun getHostArch () = MLtonPlatform.Arch.toString MLtonPlatform.Arch.host
    fun getOSKind () = UNIX
    fun getOSName () = MLtonPlatform.OS.toString MLtonPlatform.OS.host
  end

  fun exnHistory (_ : exn) : string list = []
  (* The executable stands for the saved heap, so it goes straight on to what that would do. *)
  fun exportFn (_ : string, main) : unit = OS.Process.exit (main (CommandLine.name (), CommandLine.arguments ()))
  val exportML = _unsupported "SMLofNJ.exportML (saving the heap)" : string -> bool;
  val getArgs = CommandLine.arguments
  val getCmdName = CommandLine.name
  fun getAllArgs () = getCmdName () :: getArgs ()
end
