//! Guesses how often code runs, so that the budget for copies goes where calls are many.
//!
//! The *heat* of a place is the number of loops around it, counted through calls. A recursive function is a loop, and
//! a function that is passed to one that loops is taken to run in that loop:
//!
//! ```text
//! val () = app (fn row => app (fn x => show x) row) rows        `show x` has heat 2, and the inner `app` 1
//! ```
//!
//! The copier meets every use of a function before its body, so it carries the heat along, and each copy has its own.

use bareml_core::{Dec, Expr, ExprKind, Program, Var};
use cranelift_entity::EntitySet;

pub type Heat = usize;
/// Deeper loops are seldom entered more often, since each is mostly short.
pub const HOTTEST: Heat = 5;

#[derive(Default)]
pub struct Loops {
    recursive: EntitySet<Var>,
    /// The functions that are recursive, or mention one that loops.
    looping: EntitySet<Var>,
    /// The functions whose declarations are being walked.
    open: EntitySet<Var>,
}

impl Loops {
    pub fn new(program: &Program) -> Loops {
        let mut loops = Loops::default();
        program.decs.iter().for_each(|dec| _ = loops.dec(dec));
        loops
    }

    pub fn is_recursive(&self, function: Var) -> bool {
        self.recursive.contains(function)
    }

    pub fn has_loop(&self, function: Var) -> bool {
        self.looping.contains(function)
    }

    fn dec(&mut self, dec: &Dec) -> bool {
        let members = dec.members();
        members.iter().for_each(|member| _ = self.open.insert(member.0));
        let mut loops = false;
        members.iter().for_each(|member| loops |= self.expr(member.1));
        for (var, value) in members {
            self.open.remove(var);
            if loops && matches!(value.kind, ExprKind::Lambda(..) | ExprKind::Var(..)) {
                self.looping.insert(var);
            }
        }
        loops
    }

    /// Whether it mentions a function that loops.
    fn expr(&mut self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Var(var, _) if self.open.contains(*var) => {
                self.recursive.insert(*var);
                true
            }
            ExprKind::Var(var, _) => self.has_loop(*var),
            ExprKind::Let(decs, body) => {
                let mut loops = false;
                decs.iter().for_each(|dec| loops |= self.dec(dec));
                self.expr(body) || loops
            }
            _ => {
                let mut loops = false;
                expr.for_each_child(|child| loops |= self.expr(child));
                loops
            }
        }
    }
}
