//! Programs that are resumed many times, or that switch threads, wherever they call `pause`.
//!
//! An odd seed takes a program of the other families, and makes some of the prelude's functions pause. So every
//! shape that is aimed at an optimisation also meets a change of control. An even seed nests the shapes of
//! `control.txt`, which are aimed at what such a change can spoil: a list half built, a local ref, a handler.

use super::{Sections, lines};
use crate::code::{Code, Role};
use crate::control::{Control, cps::FIRST_VARIABLE};
use fastrand::Rng;

const HELPERS: &str = "  exception Stop of int datatype tree = Leaf | Node of tree * int * tree
  fun insert (Leaf, y) = Node (Leaf, y, Leaf)
    | insert (Node (l, x, r), y) = if y mod 7 < x mod 7 then Node (insert (l, y), x, r) else Node (l, y, insert (r, x))
  fun grow n = if n = 0 then Leaf else insert (grow (n - 1), opaque n)
  fun digest_tree Leaf = 1 | digest_tree (Node (l, x, r)) = mix (mix (digest_tree l, x), digest_tree r)
  fun upTo n = List.tabulate (n + zero, opaque)
  fun holding (value, f) = let fun go n = if n = 0 then (note (f ()); value) else go (n - 1) before note n in go (opaque 1) end
  val (shared, stash, x) = (ref Leaf, ref [Empty], opaque 1)\n";

const LEAVES: [&str; 5] =
    ["x", "(opaque 3)", "(pause (); x)", "(pause (); opaque x)", "(dice 100 before pause ())"];

pub fn program(seed: u64, control: Control) -> Code {
    let mut rng = Rng::with_seed(seed.rotate_left(32));
    let (modules, body) = match seed % 2 {
        0 => (Code::default(), Shapes::new(rng, control).declarations()),
        _ => with_pauses(&mut rng, super::sections(seed / 2, false)),
    };
    let template = format!(
        "val {FIRST_VARIABLE} = (start \"{seed}\"; startControl {seed})\n\
         $structure P{seed} = struct\n$end\nval () = finish ()\n"
    );
    Code::new(template, [modules, body])
}

fn with_pauses(rng: &mut Rng, Sections { modules, body, loops }: Sections) -> (Code, Code) {
    // Not always all three, so that some functions are known not to pause.
    let chosen = rng.usize(1..8);
    let pausing = ["opaque", "note", "tick"].iter().enumerate().filter(|(index, _)| chosen >> index & 1 == 1);
    let pausing = pausing.map(|(_, name)| Code::text(format!("val {name} = fn n => (pause (); {name} n)")));
    // Two threads in `main` share the program's top-level state.
    let text = body.to_string();
    let call =
        ["main ()", "main (opaque 0)"].into_iter().find(|call| text.contains(&format!("while ({call};")));
    let together = call.map(|call| Code::text(format!("val () = (beside (fn () => {call}); {call})")));
    (modules, Code::joined([lines(pausing.collect()), body, lines(Vec::from_iter(together)), loops], ""))
}

struct Shapes {
    rng: Rng,
    expressions: Vec<&'static str>,
}

fn section(name: &str) -> impl Iterator<Item = &'static str> {
    let heading = format!("[{name}]");
    let lines = include_str!("control.txt").lines();
    lines.skip_while(move |line| *line != heading).skip(1).take_while(|line| !line.is_empty())
}

impl Shapes {
    fn new(rng: Rng, control: Control) -> Shapes {
        // A continuation must stay in its thread, and must not bring back a thread that has been resumed. So with
        // both, only `pause` uses either.
        let own = match control {
            Control::Continuations => "continuations",
            Control::Threads | Control::Signals => "threads",
            Control::Everything => "anywhere",
        };
        Shapes { rng, expressions: section("anywhere").chain(section(own)).chain(section(own)).collect() }
    }

    fn declarations(mut self) -> Code {
        let shapes = Vec::from_iter(section("declarations"));
        let declarations = (0..5).map(|_| {
            let (shape, depth) = (shapes[self.rng.usize(..shapes.len())], self.rng.usize(1..4));
            self.fill(&format!("{shape} val () = report x"), depth)
        });
        Code::new(format!("{HELPERS}$"), [lines(declarations.collect())])
    }

    fn fill(&mut self, shape: &str, depth: usize) -> Code {
        let template = shape.replace("GUARDED", "($ handle Stop y => y)");
        let parts = Vec::from_iter(template.matches('$').map(|_| self.expression(depth)));
        Code::new(template, parts)
    }

    fn expression(&mut self, depth: usize) -> Code {
        let code = if depth == 0 {
            Code::text(LEAVES[self.rng.usize(..LEAVES.len())])
        } else {
            let shape = self.expressions[self.rng.usize(..self.expressions.len())];
            self.fill(&format!("({shape})"), depth - 1)
        };
        code.with_role(Role::Expression("x".into()))
    }
}
