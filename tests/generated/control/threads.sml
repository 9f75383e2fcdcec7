val ready : MLton.Thread.Runnable.t list ref = ref []
val isMain = ref true
fun takeTurns thread = case !ready of [] => thread | first :: rest => (ready := rest @ [thread]; first)
fun asSameThread switch = let val was = !isMain in switch (); isMain := was end
fun yield () = asSameThread (fn () => MLton.Thread.switch (fn me => takeTurns (MLton.Thread.prepare (me, ()))))

fun beside work =
  let
    fun run () =
      ( isMain := false
      ; work () handle e => note (digest_exn e)
      ; MLton.Thread.switch (fn _ => hd (!ready) before ready := tl (!ready)) )
  in ready := MLton.Thread.prepare (MLton.Thread.new run, ()) :: !ready end

fun joinAll () = while not (null (!ready)) do yield ()
(* The reference may have set the last program aside in the middle. *)
val startControl = fn seed => (ready := []; isMain := true; startControl seed)
