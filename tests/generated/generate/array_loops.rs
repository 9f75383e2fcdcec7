//! Loops over arrays of numbers, for `vectorize`.
//!
//! Their lengths are on both sides of a whole number of vectors. Two names may be one array, an index may run off
//! either end in the middle of a loop, and a few elements are so large that sums overflow. Whatever stops a loop, the
//! program then reports all the arrays and totals, so a turn too many or too few shows.

use crate::code::Code;
use fastrand::Rng;

/// A type of element. In its forms, `<byte>` and the like stand for any expression of that type.
struct Kind {
    name: &'static str,
    structure: &'static str,
    array: &'static str,
    /// An element, from an int `h` below 1009.
    elements: &'static [&'static str],
    constants: &'static [&'static str],
    forms: &'static [&'static str],
    /// How a total `#` takes in a turn.
    totals: &'static [&'static str],
}

/// An `int` stays far from overflow, since Poly/ML's has a bit less than bareml's. A real never becomes a NaN.
const KINDS: [Kind; 5] = [
    Kind {
        name: "byte",
        structure: "Word8",
        array: "Word8Array",
        elements: &["Word8.fromInt h", "Word8.fromInt (h mod 40 + 108)"],
        constants: &["0w0", "0w1", "0w3", "0w97", "0w127", "0w128", "0w200", "0w255"],
        forms: &[
            "<byte> + <byte>",
            "<byte> - <byte>",
            "<byte> * <byte>",
            "Word8.xorb (<byte>, <byte>)",
            "Word8.andb (<byte>, <byte>)",
            "Word8.>> (<byte>, 0w3)",
            "Word8.~>> (<byte>, 0w2)",
            "Word8.<< (<byte>, 0w5)",
            "Word8.fromInt <int>",
            "Word8.fromInt <int>",
            "Word8.fromInt (Word32.toInt <word32>)",
            "Word8.max (<byte>, <byte>)",
            "Word8.fromInt (ord (Char.toUpper (chr (Word8.toInt <byte>))))",
        ],
        totals: &[
            "# + <byte>",
            "Word8.xorb (<byte>, #)",
            "Word8.min (#, <byte>)",
            "Word8.max (#, <byte>)",
            "Word8.orb (#, <byte>)",
        ],
    },
    Kind {
        name: "word32",
        structure: "Word32",
        array: "Array",
        elements: &["Word32.fromInt h * 0wx9E3779B1", "Word32.fromInt h"],
        constants: &["0w0", "0w7", "0w10", "0w500", "0wx7FFFFFFF", "0wx80000000"],
        forms: &[
            "<word32> + <word32>",
            "<word32> - <word32>",
            "<word32> * <word32>",
            "Word32.orb (<word32>, <word32>)",
            "Word32.>> (<word32>, 0w17)",
            "Word32.~>> (<word32>, 0w9)",
            "Word32.<< (<word32>, Word.fromInt m)",
            "Word32.notb <word32>",
            "Word32.fromInt <int>",
            "Word32.min (<word32>, <word32>)",
        ],
        totals: &[
            "# - <word32>",
            "Word32.xorb (#, <word32>)",
            "Word32.andb (#, <word32>)",
            "Word32.max (#, <word32>)",
            "# * 0w31 + <word32>",
        ],
    },
    Kind {
        name: "int32",
        structure: "Int32",
        array: "Array",
        elements: &[
            "Int32.fromInt (h - 500)",
            "if h < 25 then 2147483600 else Int32.fromInt (h - 500)",
            "if h < 25 then ~2147483600 else Int32.fromInt (h - 500)",
            "Int32.fromInt (h * 90000)",
            "Int32.fromInt (h * 50)",
        ],
        constants: &["0", "1", "~1", "3", "100", "~100", "2147483200", "~2147483200", "1073741000"],
        forms: &[
            "<int32> + <int32>",
            "<int32> + <int32>",
            "<int32> - <int32>",
            "<int32> * <int32>",
            "~ <int32>",
            "abs <int32>",
            "<int32> div 4",
            "<int32> mod 8",
            "Int32.fromInt <int>",
            "Int32.max (<int32>, <int32>)",
        ],
        totals: &[
            "# + <int32>",
            "# + <int32>",
            "# - <int32>",
            "# + 1",
            "# + <int32> - <int32>",
            "Int32.min (#, <int32>)",
            "<int32> - #",
        ],
    },
    Kind {
        name: "int",
        structure: "Int",
        array: "Array",
        elements: &["h - 500", "h * 4000000"],
        constants: &["0", "1", "~1", "i", "i", "k", "97", "128", "255", "256", "~129", "40000"],
        forms: &[
            "<int> + <int>",
            "<int> - <int>",
            "<int> * 3",
            "<int> * Word8.toInt <byte>",
            "<int> div 2",
            "<int> mod 256",
            "Word8.toInt <byte>",
            "Word8.toInt <byte>",
            "Word8.toInt <byte>",
            "Word8.toIntX <byte>",
            "Word32.toInt <word32>",
            "Int32.toInt <int32>",
            "Int.min (<int>, <int>)",
            "Int.max (<int>, <int>)",
            "abs <int>",
        ],
        totals: &[
            "# + <int>",
            "# + <int>",
            "# + 1",
            "# + 1",
            "# - <int>",
            "Int.max (<int>, #)",
            "Int.min (#, <int>)",
        ],
    },
    Kind {
        name: "real",
        structure: "Real",
        array: "Array",
        elements: &["real (h - 500) / 7.0"],
        constants: &["0.0", "0.1", "~3.5", "20.0"],
        forms: &[
            "<real> + <real>",
            "<real> - <real>",
            "<real> * 0.3",
            "<real> / 3.0",
            "~ <real>",
            "Math.sqrt (abs <real>)",
            "real <int>",
        ],
        totals: &["# + <real>"],
    },
];

/// Each runs `BODY` for some `i`, from about `low` to about `high`.
const LOOPS: [&str; 10] = [
    "let fun go i = if i < high then (BODY; go (i + 1)) else () in go low end",
    "let fun go i = if i < high then (BODY; go (i + 1)) else () in go low end",
    "let fun go i = if i > high - 1 then () else (BODY; go (i + 1)) in go low end",
    "let fun go i = if i = high then () else (BODY; go (i + 1)) in if low <= high then go low else () end",
    "let fun go i = (BODY; if i + 1 < high then go (i + 1) else ()) in go low end",
    "let fun go i = if i >= low then (BODY; go (i - 1)) else () in go (high - 1) end",
    "(at := low; while !at < high do let val i = !at in BODY; at := i + 1 end)",
    "let fun go (j : int32) = if j < Int32.fromInt high then let val i = Int32.toInt j in BODY; go (j + 1) end \
     else () in go (Int32.fromInt low) end",
    "ARRAY.appi (fn (i, _) => BODY) a",
    // The count often wraps around to a huge word, and then only the end of the array stops the loop.
    "let val step = m + 1 fun go (left, i) = if left = 0w0 then () else \
     (ignore (ARRAY.sub (a, i)); BODY; go (left - 0w1, i + step)) in go (Word.fromInt (k - 2), n div 2) end",
];
const INDICES: [&str; 7] = ["i + 1", "i - 1", "i + k", "k + i", "n - 1 - i", "k", "m * k + i"];
/// With one of these, a loop cannot use vectors.
const STRIDES: [&str; 4] = ["2 * i", "i * m + k", "n - m * i", "i * i"];

struct Writer {
    rng: Rng,
    /// The types of the arrays `a`, `b` and `c`. The first two are the same, and may be one array.
    kinds: [&'static Kind; 3],
    has_strides: bool,
}

pub fn declarations(mut rng: Rng) -> Vec<Code> {
    let declaration = |_| {
        let [main, other] = [(); 2].map(|()| &KINDS[rng.usize(..KINDS.len() + 1) % KINDS.len()]);
        let kinds = [main, main, if rng.bool() { main } else { other }];
        Writer { has_strides: rng.usize(..7) == 0, rng: rng.fork(), kinds }.declaration()
    };
    (0..4).map(declaration).collect()
}

impl Writer {
    fn one_of(&mut self, texts: &[&'static str]) -> &'static str {
        texts[self.rng.usize(..texts.len())]
    }

    fn declaration(&mut self) -> Code {
        let length = self.rng.choice([7, 9, 16, 17, 31, 34, 41, 48, 67, 70, 83, 99]).unwrap_or(0);
        let k = self.one_of(&["0", "1", "1", "2", "3", "4", "7", "8", "15", "16", "31", "~1", "~4"]);
        let mut text = format!(
            "val () = let val n = opaque {length} val k = opaque {k} val m = opaque {}\n",
            self.rng.usize(..3)
        );
        let mut reports = String::new();
        for (name, kind) in ["a", "b", "c"].into_iter().zip(self.kinds) {
            let (size, element) =
                (self.one_of(&["n", "n", "n + 32", "n + 32", "n - 5"]), self.one_of(kind.elements));
            let (array, ty, seed) = (kind.array, kind.name, self.rng.usize(1..1009));
            let new = format!(
                "{array}.tabulate ({size}, fn i => let val h = (i + 3) * (i + {seed}) mod 1009 in ({element}) : {ty} end)"
            );
            let is_alias = name == "b" && self.rng.bool();
            text += &format!(
                "    val {name} = if opaque {} = 1 then {} else {new}\n",
                u8::from(is_alias),
                if name == "b" { "a" } else { &new }
            );
            reports +=
                &format!("; report ({array}.foldl (fn (x, sum) => mix (sum, digest_{ty} x)) 0 {name})");
        }
        // A ref that is chosen at run time stays in memory, and may be the same as another.
        let kinds = [self.kinds[0], &KINDS[self.rng.usize(2..4)]];
        for (name, kind) in ["s", "t"].into_iter().zip(kinds) {
            let first = format!("ref ({} : {})", self.one_of(kind.constants).replace('i', "n"), kind.name);
            let other = if name == "t" && kind.name == kinds[0].name { "s" } else { &first };
            let choice = format!("if opaque {} = 0 then {first} else {other}", self.rng.usize(..2));
            text +=
                &format!("    val {name} = {}\n", if self.rng.usize(..3) == 0 { &choice } else { &first });
            reports += &format!("; report (digest_{} (!{name}))", kind.name);
        }
        let low = self.one_of(&["0", "0", "1", "1", "1", "k"]);
        let high = self.one_of(&["n", "n - 1", "n - 1", "n - 8", "n div 2", "n + 9"]);
        let at = self.one_of(&["ref 0", "if opaque 0 = 0 then ref 0 else ticks"]);
        let form = self.one_of(&LOOPS).replace("ARRAY", self.kinds[0].array).replace("BODY", "($())");
        text += &format!(
            "    val (low, high, at) = ({low}, {high}, {at}) exception Stop of int\n  in ({form})\n    \
             handle Stop i => report i | e => report (digest_exn e); report (!at){reports} end"
        );
        let statements =
            (0..self.rng.usize(2..7) / 2).map(|_| Code::text(self.statement(kinds) + "; ").optional());
        Code::new(text, [Code::joined(statements, "")])
    }

    fn statement(&mut self, totals: [&'static Kind; 2]) -> String {
        let action = match self.rng.usize(..8) {
            0 => return format!("(if {} andalso {} then raise Stop i else ())", self.test(0), self.test(1)),
            1 => {
                let (kind, index) = (self.kinds[0], self.index());
                let is_found = if kind.name == "real" { "> 68.0" } else { "= s0" };
                let wanted = format!("{}.sub (a, {})", kind.array, self.rng.usize(..7) * 6);
                return format!(
                    "(if {}.sub (b, {index}) {} then raise Stop i else ())",
                    kind.array,
                    is_found.replace("s0", &wanted)
                );
            }
            2..5 => {
                let which = self.rng.usize(..2);
                let (name, form) = (["s", "t"][which], self.one_of(totals[which].totals));
                format!("{name} := {}", self.filled(form, 1).replace('#', &format!("(!{name})")))
            }
            _ => {
                let (which, index) = (self.rng.usize(..3), self.index());
                let store = self.store(which, index);
                if self.rng.usize(..6) > 0 {
                    store
                } else {
                    format!("if {} then {store} else {}", self.test(0), self.store(which, index))
                }
            }
        };
        if self.rng.usize(..3) == 0 {
            format!("(if {} then ({action}) else ())", self.test(1))
        } else {
            format!("({action})")
        }
    }

    fn store(&mut self, which: usize, index: &str) -> String {
        let (kind, depth) = (self.kinds[which], self.rng.usize(..4));
        let value = self.expression(kind, depth);
        let value = if kind.name == "int" { format!("{value} mod 4294967296") } else { value };
        format!("{}.update ({}, {index}, {value})", kind.array, ["a", "b", "c"][which])
    }

    fn index(&mut self) -> &'static str {
        match self.rng.usize(..6) {
            0..3 if self.has_strides => self.one_of(&STRIDES),
            0 | 1 => self.one_of(&INDICES),
            _ => "i",
        }
    }

    fn test(&mut self, depth: usize) -> String {
        let kind = if self.rng.usize(..4) == 0 { &KINDS[3] } else { self.kinds[self.rng.usize(..3)] };
        if depth > 0 && self.rng.usize(..4) == 0 {
            return format!("({} {} {})", self.test(0), self.one_of(&["andalso", "orelse"]), self.test(0));
        }
        let relations = &["<", "<=", ">", ">=", "=", "<>"][..if kind.name == "real" { 4 } else { 6 }];
        let (left, relation, right) =
            (self.expression(kind, depth), self.one_of(relations), self.expression(kind, 0));
        match relation {
            _ if kind.name == "int" && self.rng.usize(..4) == 0 => {
                format!("Word.fromInt {left} {relation} Word.fromInt {right}")
            }
            "=" | "<>" => format!("{left} {relation} {right}"),
            _ => format!("{}.{relation} ({left}, {right})", kind.structure),
        }
    }

    fn expression(&mut self, kind: &'static Kind, depth: usize) -> String {
        let arrays = Vec::from_iter((0..3).filter(|&which| self.kinds[which].name == kind.name));
        let text = match (depth, self.rng.choice(arrays)) {
            (0, Some(which)) if self.rng.usize(..4) > 0 => {
                format!("{}.sub ({}, {})", kind.array, ["a", "b", "c"][which], self.index())
            }
            (0, None) if kind.name == "int" && self.kinds[0].name == "byte" && self.rng.bool() => {
                self.filled("Word8.toInt <byte>", 0)
            }
            (0, _) => format!("{} : {}", self.one_of(kind.constants), kind.name),
            _ if self.rng.usize(..6) == 0 => {
                format!(
                    "if {} then {} else {}",
                    self.test(0),
                    self.expression(kind, depth - 1),
                    self.expression(kind, 0)
                )
            }
            _ => {
                let form = self.one_of(kind.forms);
                self.filled(form, depth - 1)
            }
        };
        format!("({text})")
    }

    /// A form with expressions in its holes.
    fn filled(&mut self, form: &str, depth: usize) -> String {
        KINDS.iter().fold(form.to_owned(), |mut text, kind| {
            let hole = format!("<{}>", kind.name);
            while text.contains(&hole) {
                let depth = if self.rng.bool() { depth } else { self.rng.usize(..=depth) };
                text = text.replacen(&hole, &self.expression(kind, depth), 1);
            }
            text
        })
    }
}
