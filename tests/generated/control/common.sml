(* A program calls `pause` often, and now and then control goes elsewhere. The gaps grow, so that a long program has
   such events all through it, and yet few. *)
val (diceState, gap, spread, jumpsLeft) = (ref 1, ref 0, ref 0, ref 0)
fun dice sides = (diceState := !diceState * 48271 mod 2147483647; !diceState div 7 mod sides)
fun isTime () =
  if !gap > 0 then (gap := !gap - 1; false)
  else (spread := !spread + 1 + !spread div 16; gap := (if dice 3 = 0 then dice (!spread) else dice 2); true)

(* What is kept is read at the end, when a continuation or another thread has had its chance to spoil it. *)
val kept : (unit -> int) list ref = ref []
fun keep digest x = (kept := (fn () => digest x) :: !kept; digest x)
fun reportKept () = report (digest_list (fn f => f ()) (!kept))
val digest_ints = digest_list digest_int

fun startControl seed = (diceState := seed + 1; gap := 0; spread := 0; jumpsLeft := 12; kept := [])
(* Without threads, nothing runs beside the program. *)
fun beside (_ : unit -> unit) = ()
