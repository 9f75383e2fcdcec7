(* For the reference: continuations, threads and signals as MLton's guide describes them, for programs that make no mistake. *)

(* It passes `f` a function that returns from this call, however often it is called. cps.rs gives it that body. *)
fun withContinuation (f : ('a -> unit) -> 'a) : 'a = raise Match

(* As the Basis Library defines them. Filling one array would not do, since a continuation can come back into `f`. *)
structure Array = struct open Array fun tabulate (count, f) = fromList (List.tabulate (count, f)) end
structure Vector =
struct
  open Vector
  fun tabulate (count, f) = fromList (List.tabulate (count, f))
  fun mapi f vector = tabulate (length vector, fn i => f (i, sub (vector, i)))
  fun map f = mapi (f o #2)
end
structure CharVector = struct open CharVector fun tabulate (count, f) = fromList (List.tabulate (count, f)) end
structure String = struct open String fun map f = implode o List.map f o explode end

structure MLton =
struct
  structure Cont =
  struct
    type 'a t = (unit -> 'a) -> unit
    fun callcc f = withContinuation (fn k => fn () => f k) ()
    fun throw' (k : 'a t, thunk) = (k thunk; raise Match)
    fun throw (k, x) = throw' (k, fn () => x)
    fun prepend (k : 'a t, f) = fn thunk => k (f o thunk)
    fun isolate (f : 'a -> unit) : 'a t = fn thunk => f (thunk ())
  end

  structure Thread =
  struct
    structure Runnable = struct type t = unit -> unit end
    type 'a t = 'a Cont.t
    val new = Cont.isolate
    val prepend = Cont.prepend
    fun prepare (thread, x) : Runnable.t = fn () => Cont.throw (thread, x)
    fun switch (f : 'a t -> Runnable.t) = Cont.callcc (fn thread => (f thread (); raise Match))

    (* Inside a critical section, the handlers that are due. *)
    val due : (unit -> unit) list option ref = ref NONE
    fun atomically f =
      (due := SOME []; f () before (app (fn handler => handler ()) (valOf (!due) before due := NONE)))
  end

  (* Only the signal `usr1` is ever sent. A timer's handler must have no effect that a program prints. *)
  structure Signal =
  struct
    structure Handler =
    struct
      fun handler f () = Thread.switch (fn thread => f (Thread.prepare (thread, ())))
      fun simple (f : unit -> unit) = f
    end
    val onUsr1 = ref (fn () => ())
    fun setHandler (isUsr1, handler) = if isUsr1 then onUsr1 := handler else ()
  end
  structure Itimer = struct datatype t = Real fun set _ = () end
  structure GC = struct fun collect () = () end
end

structure Time = struct val zeroTime = () fun fromMicroseconds (_ : int) = () end
structure Posix =
struct
  structure Signal = struct val usr1 = true val alrm = false end
  structure ProcEnv = struct fun getpid () = () end
  structure Process =
  struct
    datatype target = K_PROC of unit
    fun kill _ =
      case !MLton.Thread.due of
        NONE => !MLton.Signal.onUsr1 ()
      | SOME _ => MLton.Thread.due := SOME [!MLton.Signal.onUsr1]
  end
end
