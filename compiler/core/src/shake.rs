//! `shake`: removes the declarations that nothing uses and whose evaluation does not matter.
//!
//! ```text
//! fun unused x = x + 1    val pair = (1, 2)    val _ = print "a"      becomes      val _ = print "a"
//! ```
//!
//! An unused `val` stays if evaluating it might have an effect, unless it is marked `droppable`.
//!
//! It assumes that every use of a name comes after its declaration, or within its group of functions. So one
//! pass from the last declaration to the first has seen all the uses of a name by the time it must decide.

use crate::{Dec, ExnCon, Expr, ExprKind, Program, Tag, Var};
use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

pub fn shake(program: &mut Program) {
    drop_unused(program);
    crate::control::answer_queries(program);
    drop_unused(program);
}

fn drop_unused(program: &mut Program) {
    let mut live = Live::default();
    live.use_var(program.on_exit);
    live.use_var(program.on_uncaught);
    live.decs(&mut program.decs);
}

#[derive(Default)]
struct Live {
    vars: EntitySet<Var>,
    exceptions: EntitySet<ExnCon>,
    /// The live variables in the order found. Those that are added while a function is visited are the ones
    /// that it newly uses, which tells `group` which members to visit next.
    found: Vec<Var>,
}

impl Live {
    fn use_var(&mut self, var: Var) {
        if self.vars.insert(var) {
            self.found.push(var);
        }
    }

    fn use_tag(&mut self, tag: Tag) {
        if let Tag::Exn(exn) = tag {
            self.exceptions.insert(exn);
        }
    }

    fn decs(&mut self, decs: &mut Vec<Dec>) {
        decs.reverse();
        decs.retain_mut(|dec| self.keeps(dec));
        decs.reverse();
    }

    fn keeps(&mut self, dec: &mut Dec) -> bool {
        match dec {
            Dec::Val { var, tyvars, value, droppable } => {
                let keep = self.vars.contains(*var) || !(*droppable || !tyvars.is_empty() || is_pure(value));
                if keep {
                    self.expr(value);
                }
                keep
            }
            Dec::Fun { functions, .. } => {
                self.group(functions);
                !functions.is_empty()
            }
            Dec::Exception(exn) => self.exceptions.contains(*exn),
        }
    }

    fn group(&mut self, functions: &mut Vec<(Var, Expr)>) {
        let (mut ready, waiting): (Vec<_>, Vec<_>) =
            (0..functions.len()).partition(|&index| self.vars.contains(functions[index].0));
        let mut waiting: FxHashMap<_, _> =
            waiting.into_iter().map(|index| (functions[index].0, index)).collect();
        while let Some(index) = ready.pop() {
            let known = self.found.len();
            self.expr(&mut functions[index].1);
            if !waiting.is_empty() {
                ready.extend(self.found[known..].iter().filter_map(|var| waiting.remove(var)));
            }
        }
        functions.retain(|(var, _)| self.vars.contains(*var));
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Var(var, _) => self.use_var(*var),
            ExprKind::Construct(tag, _) => self.use_tag(*tag),
            ExprKind::Case { arms, .. } => arms.iter().for_each(|arm| self.use_tag(arm.tag)),
            ExprKind::Let(decs, body) => {
                self.expr(body);
                self.decs(decs);
                if decs.is_empty() {
                    let kind = std::mem::replace(&mut body.kind, ExprKind::Record(Vec::new()));
                    *expr = Expr { kind, ty: body.ty, span: body.span };
                }
                return;
            }
            _ => {}
        }
        expr.for_each_child_mut(|child| self.expr(child));
    }
}

/// Whether evaluation plainly ends, with no effect.
pub(crate) fn is_pure(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Var(..) | ExprKind::Const(_) | ExprKind::Lambda(..) => true,
        ExprKind::Record(parts) | ExprKind::List(parts) => parts.iter().all(is_pure),
        ExprKind::Select(_, record) => is_pure(record),
        ExprKind::Construct(_, arg) => arg.as_deref().is_none_or(is_pure),
        _ => false,
    }
}
