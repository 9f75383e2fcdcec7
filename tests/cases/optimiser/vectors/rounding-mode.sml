(* Each lane rounds as the mode says, at both precisions. *)
val n = 19 + length (CommandLine.arguments ())

fun thirds mode =
  let
    val doubles = Array.tabulate (n, fn i => real (i - 9))
    val singles = Array.tabulate (n, fn i => Real32.fromInt (i - 9))
  in
    IEEEReal.setRoundingMode mode
    ; Array.modify (fn x => x / 3.0 + 1.0 / 7.0) doubles
    ; Array.modify (fn x => Real32./ (x, 3.0)) singles
    ; IEEEReal.setRoundingMode IEEEReal.TO_NEAREST
    ; Array.app (fn x => print (Real.fmt StringCvt.EXACT x ^ " ")) doubles
    ; Array.app (fn x => print (Real32.fmt StringCvt.EXACT x ^ " ")) singles
    ; print "\n"
  end

val () = app thirds [IEEEReal.TO_POSINF, IEEEReal.TO_NEGINF, IEEEReal.TO_ZERO]
