//! Small loops that read and write refs and arrays, some of which are the same under two names.
//!
//! The compiler keeps such places in registers while the loop takes its usual path, writes out the turns of a short
//! loop, and reorders sums of words. A mistake shows only if a place changes behind the loop's back: by its other
//! name, on a rare path, or in a call.

use super::Generator;
use crate::code::{Code, Role};

/// `r` may be `s`, `a` may be `b`, and `j` may be `k`. `i` counts.
const READS: [&str; 10] = [
    "!r",
    "!r",
    "!s",
    "!notes",
    "Array.sub (a, j)",
    "Array.sub (b, k)",
    "Array.sub (!current, j)",
    "Array.length (!current)",
    "Array.sub (a, i mod 4)",
    "i",
];

const WRITES: [&str; 12] = [
    "r := WORK",
    "r := WORK",
    "s := WORK",
    "notes := WORK",
    "Array.update (a, j, WORK)",
    "Array.update (b, k, WORK)",
    "Array.update (!current, j, WORK)",
    "Array.update (b, i mod 4, WORK)",
    "current := (if !current = a then b else a)",
    "Array.copyVec {src = Vector.fromList [i, 2], dst = b, di = 0}",
    "disturb 1",
    "()",
];

/// `#` is a write. The handlers of `Overflow` are rare paths that come back into the loop.
const STEPS: [&str; 7] = [
    "#",
    "#",
    "#",
    "if i mod 3 = 1 then # else ()",
    "(ignore (Int32.fromInt (i mod 3) + 2147483646) handle Overflow => #)",
    "(ignore (Int32.fromInt (i mod 3) + 2147483646) handle Overflow => (#; disturb 1))",
    "if i = 4 + zero then (#; raise Empty) else ()",
];

impl Generator {
    /// An int. It raises nothing.
    pub(super) fn loop_over_places(&mut self) -> Code {
        let steps = Vec::from_iter((0..self.rng.usize(1..4)).map(|_| {
            let write = self.one_of(&WRITES).replace("WORK", &self.sum_of_words());
            Code::text(format!("{}; ", self.one_of(&STEPS).replace('#', &write))).optional()
        }));
        let (start, test, next) = [
            ("0", "i < opaque 5", "i + 1"),
            ("0", "i < opaque 5", "i + 1"),
            ("0", "i < 3", "i + 1"),
            ("1", "i <= 6", "i + 2"),
            ("5", "i <> 2", "i - 1"),
            ("1", "i < 9", "i * 2"),
        ][self.rng.usize(..6)];
        let template = format!(
            "(let val refs = Vector.tabulate (2, fn n => ref (opaque n))\n    \
             val arrays = Vector.tabulate (2, fn n => Array.tabulate (opaque 4, fn m => n + m))\n    \
             val (r, s) = (Vector.sub (refs, 0), Vector.sub (refs, opaque 0 mod 2))\n    \
             val (a, b) = (Vector.sub (arrays, 0), Vector.sub (arrays, opaque 0 div 2 mod 2))\n    \
             val (j, k, current) = (opaque 0 mod 2, opaque 1 mod 3, ref a) val kept = [current, current]\n    \
             fun disturb n = if n > 0 then disturb (n - 1) before note n \
             else (r := !r + 1; Array.update (a, j, 9); List.nth (kept, zero) := b)\n    \
             fun loop (i, sum) = if {test} then ($loop ({next}, Word.toInt (Word.andb (Word.fromInt sum * 0w3 + {}, 0wxFFFF)))) else sum\n    \
             in mix (loop ({start}, 1) handle Empty => 2, mix (!r, digest_array digest_int a)) end)",
            self.word_term(2)
        );
        Code::new(template, [Code::joined(steps, "")]).with_role(Role::Expression("0".into()))
    }

    fn sum_of_words(&mut self) -> String {
        let depth = self.rng.usize(1..3);
        format!("Word.toInt (Word.andb ({}, 0wxFFF))", self.word_term(depth))
    }

    fn word_term(&mut self, depth: usize) -> String {
        if depth == 0 || self.one_in(4) {
            return format!("Word.fromInt ({})", self.one_of(&READS));
        }
        let op = self.one_of(&["+", "+", "+", "-", "xorb", "orb", "andb"]);
        let [first, second, third] = [depth - 1, 0, 0].map(|depth| self.word_term(depth));
        format!("Word.{op} (Word.{op} ({first}, {second}), {third})")
    }
}
