(* Each argument, such as `list:30`, is a way to use that many megabytes, and then to let them go.
   What is stored is read again, or the compiler would give it no space. *)
val million = 1000000
fun countDown (0, list) = list | countDown (n, list) = countDown (n - 1, n :: list)
fun cells megabytes = countDown (megabytes * million div 16, [])
fun check (claim, what) = if claim then () else raise Fail what

(* A frame takes 16 or 32 bytes. *)
fun climb (n, atTop) = if n = 0 then atTop () else (climb (n - 1, atTop) * 3 + 1) mod 7
fun deep (megabytes, atTop) = check (climb (megabytes * million div 32, atTop) < 7, "stack")

(* Keeps that much alive, and replaces all of it ten times. *)
fun churn megabytes =
  let val kept = Array.tabulate (megabytes, fn _ => cells 1)
  in
    app (fn i => Array.update (kept, i mod megabytes, cells 1)) (List.tabulate (10 * megabytes, fn i => i));
    check (Array.all (fn list => length list = million div 16 andalso hd list = 1) kept, "churn")
  end

fun arrays (count, bytes) =
  let val kept = List.tabulate (count, fn i => Word8Array.array (bytes, Word8.fromInt i))
      fun next (array, i) = (check (Word8Array.sub (array, bytes - 1) = Word8.fromInt i, "arrays"); i + 1)
  in check (foldr next 0 (rev kept) = count, "arrays") end

fun use ("list", n) = let val list = cells n in check (List.last list = length list, "list") end
  | use ("stack", n) = deep (n, fn () => 0)
  | use ("both", n) = deep (n, fn () => (churn (n div 2); 0))
  | use ("churn", n) = churn n
  | use ("arrays", n) = arrays (5 * n, million div 5)
  | use ("array", n) = arrays (1, n * million)
  | use (other, _) = raise Fail other

val () = TextIO.output (TextIO.stdOut, "start\n")
val () =
  app (fn argument =>
         case String.fields (fn c => c = #":") argument of
           [way, size] => use (way, valOf (Int.fromString size))
         | _ => raise Fail argument)
      (CommandLine.arguments ())
val () = print "done\n"
