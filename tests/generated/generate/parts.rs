//! Programs with several collections of one type, each of which uses other constructors and reads other fields.
//!
//! The compiler gives collections that never meet a type each, and takes from each type what it does not use, elements
//! included. So each collection has functions of its own, and a program has only a few steps that bring two together.

use super::lines;
use crate::code::Code;
use fastrand::Rng;

const COLLECTIONS: usize = 3;

/// Ways to make a shape from `n`. `MAKE` is the function that this is part of.
const SHAPES: [&str; 8] = [
    "Dot",
    "Line n",
    "Line 7",
    "Box (n, true, \"b\")",
    "Box (3, n > 2, Int.toString n)",
    "Group ([MAKE (n div 2), Dot], (n, 1))",
    "Group ([], (2, n))",
    "shared",
];

/// For each constructor, ways to look at it. `SEE` is the function that this is part of.
const ARMS: [&[&str]; 4] = [
    &["Dot => 1"],
    &["Line _ => 2", "Line n => n", "Line 7 => 3"],
    &["Box _ => 4", "Box (n, _, _) => n", "Box (_, b, s) => if b then size s else 5"],
    &["Group (_, (a, _)) => a", "Group (s :: _, (_, b)) => mix (SEE s, b)", "Group ([], _) => 6"],
];

/// A kind of collection. `#` is a collection, and `@` another one.
struct Kind {
    /// From `COUNT` and the function `MAKE`.
    new: &'static [&'static str],
    length: &'static str,
    /// These two may raise `Subscript`.
    get: &'static str,
    set: &'static str,
    copy: &'static str,
}

const KINDS: [Kind; 4] = [
    Kind {
        new: &["Array.tabulate (COUNT, MAKE)", "Array.array (COUNT, MAKE (opaque 1))"],
        length: "Array.length #",
        get: "Array.sub (#, INDEX)",
        set: "Array.update (#, INDEX, VALUE)",
        copy: "Array.copy {src = @, dst = #, di = opaque 0 mod 2}",
    },
    Kind {
        new: &["Vector.tabulate (COUNT, MAKE)", "Vector.fromList [MAKE (opaque 1), shared]"],
        length: "Vector.length #",
        get: "Vector.sub (#, INDEX)",
        set: "note (Vector.length (Vector.update (#, INDEX, VALUE)))",
        copy: "note (SEE (Vector.sub (Vector.concat [@, #], opaque 1)))",
    },
    Kind {
        new: &[
            "let fun go n = if n <= 0 then [] else MAKE n :: go (n - 1) in go (COUNT) end",
            "[shared, Dot]",
        ],
        length: "let fun go [] = 0 | go (_ :: rest) = 1 + go rest in go # end",
        get: "let fun go ([], _) = raise Subscript | go (x :: rest, n) = if n = 0 then x else go (rest, n - 1) in go (#, INDEX) end",
        set: "(case VALUE :: # of _ :: x :: _ => note (SEE x) | _ => ())",
        copy: "app (note o SEE) (List.revAppend (@, #))",
    },
    Kind {
        new: &["ref (COUNT, MAKE (opaque 2))"],
        length: "(case !# of (n, _) => n)",
        get: "(case !# of (_, x) => x)",
        set: "# := (INDEX, VALUE)",
        copy: "# := !@",
    },
];

/// In a step, `MAKE` and `SEE` belong to `#`. `GET` is an element of `#`, and `OTHER` one of `@`.
const ALONE: [&str; 9] = [
    "note (LENGTH)",
    "note (SEE (GET))",
    "ignore (GET)",
    "SET(MAKE (opaque 3))",
    "SET(GET)",
    "SET(Line (valOf Int.maxInt - 1 + opaque 0))",
    "SET(case GET of Dot => Line 1 | Line _ => Dot | Box _ => Group ([], (0, 0)) | Group _ => Box (1, false, \"\"))",
    "note (case NEGATIVE of # => LENGTH)",
    "let val flag = ref false fun go n = if n = 0 then () else (if !flag then (flag := true; note n) else (); go (n - 1)) in go (opaque 2) end",
];

const MEETINGS: [&str; 11] = [
    "COPY",
    "SET(OTHER)",
    "note (SEE (OTHER))",
    "note (digest_bool (# = @))",
    "note (digest_bool (GET = OTHER))",
    "note (digest_bool ([GET, shared] = [shared, OTHER]))",
    "note (case if tick 2 then # else @ of # => SEE (GET))",
    "((if tick 2 then raise Carry (OTHER) else ()) handle Carry x => note (SEE x))",
    "later := (fn () => OTHER) :: !later",
    "app (fn f => note (SEE (f ())) handle Subscript => ()) (!later)",
    "let fun go (0, a, _) = SEE a | go (n, a, b) = 1 + go (n - 1, b, a) in note (go (opaque 1, GET, OTHER)) end",
];

pub fn program(mut rng: Rng) -> Code {
    let kind = &KINDS[rng.usize(..KINDS.len() + 2) % KINDS.len()];
    let pick = |rng: &mut Rng, texts: &[&'static str]| texts[rng.usize(..texts.len())];
    let own = |text: &str, at: usize| {
        text.replace("MAKE", &format!("make{at}")).replace("SEE", &format!("see{at}"))
    };
    let mut decs = vec![
        "datatype shape = Dot | Line of int | Box of int * bool * string | Group of shape list * (int * int)"
            .into(),
        "exception Carry of shape val later : (unit -> shape) list ref = ref []".into(),
        format!(
            "val shared = {}",
            pick(&mut rng, &["Dot", "Line 4", "Group ([Box (1, true, \"s\")], (2, 3))"])
        ),
    ];
    let mut collections = String::new();
    for at in 0..COLLECTIONS {
        let [first, second] = [(); 2].map(|()| pick(&mut rng, &SHAPES));
        let last = pick(&mut rng, &SHAPES[..5]);
        let mut arms = String::new();
        for ways in ARMS {
            if rng.usize(..5) != 0 {
                arms += &format!("{} | ", pick(&mut rng, ways));
            }
        }
        let make =
            format!("fun MAKE n = if n <= 0 then {last} else if n mod 2 = 0 then {first} else {second}");
        decs.push(own(&format!("{make} fun SEE x = case x of {arms}_ => 9"), at));
        let new = pick(&mut rng, kind.new).replace("COUNT", &format!("opaque {}", rng.usize(..4)));
        collections += &own(&format!("  val c{at} = {new}\n"), at);
    }
    let mut steps = Vec::from_iter((0..rng.usize(2..8)).map(|_| pick(&mut rng, &ALONE)));
    steps.extend((0..rng.usize(..3)).map(|_| pick(&mut rng, &MEETINGS)));
    rng.shuffle(&mut steps);
    let steps = steps.into_iter().map(|step| {
        let (this, other) = (rng.usize(..COLLECTIONS), rng.usize(..COLLECTIONS));
        let stored = step.strip_prefix("SET").map(|value| kind.set.replace("VALUE", value));
        let text = (stored.as_deref().unwrap_or(step).replace("COPY", kind.copy))
            .replace("NEGATIVE", &kind.new[0].replace("COUNT", "opaque ~2"))
            .replace("LENGTH", kind.length)
            .replace("GET", kind.get)
            .replace("OTHER", &kind.get.replace('#', "@"))
            .replace("INDEX", &format!("opaque {} mod 4", rng.usize(..4)))
            .replace('#', &format!("c{this}"))
            .replace('@', &format!("c{other}"));
        Code::text(format!("val () = ({}) handle e => note (digest_exn e)", own(&text, this)))
    });
    Code::new(
        format!(
            "  {}\n  fun main () = let\n{collections}$in report (!notes) end\n\
             val () = while (main (); nextRound () andalso !round < 4) do ()\n",
            decs.join("\n  ")
        ),
        [lines(steps.collect())],
    )
}
