(* stress: 20 *)
(* IntInf at the lengths where the runtime changes its method, or turns to GMP if that is installed. Each line has
   the remainders of all results by a prime. *)
open IntInf

fun ones words = << (1, Word.fromInt (Int.* (64, words))) - 1
(* Numbers of this many words: with a full top word, with a short one, and with long runs of ones and zeros. *)
fun samples words =
  let val scattered = andb (pow (3, Int.* (41, words)), ones words)
  in [orb (scattered, ones words div 2 + 1), ~ (~>> (scattered, 0w59)) - 1, ones words - ones (Int.div (words, 2))] end

fun digest numbers = toString (List.foldl (fn (n, hash) => (hash * 31 + n) mod 2305843009213693951) 0 numbers)
fun textDigest text = CharVector.foldl (fn (c, hash) => (hash * 31 + fromInt (ord c)) mod 1000000007) 0 text
fun rescanned radix n = if StringCvt.scanString (scan radix) (fmt radix n) = SOME n then 1 else 0

fun results (a, b) =
  let
    val product = a * b
    val (quotient, remainder) = quotRem (product + a div 3, b)
  in
    [a + b, a - b, product, a * a, quotient, remainder, product div b, (product - 1) div b, ~ product div a,
     quot (product - 1, a), (product + 12345) mod a, a div 1000003, a mod 18446744073709551557, a div b, a mod b,
     andb (a, b), orb (a, b), xorb (a, b), andb (~ a - 1, ~ b), xorb (ones 2, ~1), << (a, 0w77), ~>> (b, 0w77),
     MLton.IntInf.gcd (a * 600, b * 84)]
  end

fun line (first, second) =
  let
    val (xs, ys) = (samples first, samples second)
    val arithmetic = List.concat (List.map results (ListPair.zip (xs, tl ys @ [hd ys])))
    val text = List.map (fn radix => textDigest (fmt radix (hd xs))) [StringCvt.DEC, StringCvt.OCT]
    val scanned = List.map (fn radix => rescanned radix (hd (tl ys))) [StringCvt.DEC, StringCvt.HEX]
  in
    print (String.concatWith " " [Int.toString first, Int.toString second, digest arithmetic, digest (text @ scanned)] ^ "\n")
  end

val () = List.app line
  [(2, 1), (2, 2), (4, 3), (9, 10), (26, 25), (27, 28), (48, 47), (64, 65), (79, 80), (81, 80), (300, 81), (140, 141),
   (257, 2), (520, 500), (1001, 1001), (1501, 1502), (3001, 3000), (17000, 3)]

val () = print (digest (List.map MLton.IntInf.gcd [(0, ~ (ones 2)), (ones 3, 0), (ones 4, ones 6), (~6, ones 2)]) ^ "\n")
