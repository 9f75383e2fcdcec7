//! `copy`: gives a higher-order function one copy for each set of functions that reaches it (thesis, 10.2).
//!
//! ```text
//! fun sort less xs = ... merge less ...       sort Int.< a;   sort Int.> b;   sort Int.< c
//! ```
//!
//! becomes
//!
//! ```text
//! fun sort1 less xs = ... merge1 less ...     sort1 Int.< a;  sort2 Int.> b;  sort1 Int.< c
//! fun sort2 less xs = ... merge2 less ...
//! ```
//!
//! The copies have the same code and parameters. But `Int.<` and `Int.>` no longer meet in one `less`, so
//! `defunctionalize` finds one function at each call of it. Large and recursive functions are copied too, within
//! a budget that serves the hottest uses first. It assumes nothing of the analysis: any copy would serve any use, so a set that is too small or too
//! large costs speed at worst.
//!
//! A scope is rewritten before its functions, and those from last to first. Only later code can ask for
//! a copy, so the requests are complete when a declaration is reached.

mod budget;
mod groups;
mod heat;
mod sets;

use crate::analysis::Flow;
use crate::work::Limited;
use bareml_core::{Dec, ExnCon, ExnInfo, Expr, ExprKind, Program, Rebuild, Renaming, TypeKind, Var, VarInfo};
use budget::Budget;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use groups::Group;
use heat::{Heat, Loops};
use rustc_hash::FxHashMap;
use sets::{Context, Passed, Sets};
use std::collections::BTreeMap;

/// What a source variable stands for in the copy being written.
#[derive(Clone, Default)]
enum Meaning {
    #[default]
    Unbound,
    Value(Var, Passed),
    /// One of the functions of a group in `Copier::open`.
    Member {
        group: usize,
        member: usize,
    },
    /// Another name for a function, which has a copy for each of the function's.
    Alias(Var),
}

struct Copier<'a, 'm> {
    sets: Sets<'a, 'm>,
    budget: Budget,
    loops: &'a Loops,
    /// Of the code that is being written.
    heat: Heat,
    copies_polymorphic: bool,
    vars: PrimaryMap<Var, VarInfo>,
    exceptions: PrimaryMap<ExnCon, ExnInfo>,
    /// The first copy of a binder keeps its name.
    taken_vars: EntitySet<Var>,
    meanings: SecondaryMap<Var, Meaning>,
    renaming: Renaming,
    open: Vec<Group<'m>>,
    /// For each alias in scope, a map from each copy of its function to the copy of the alias that names it.
    aliases: FxHashMap<Var, BTreeMap<Var, Var>>,
    /// The context of each copy of a function, by the copy's name.
    contexts: SecondaryMap<Var, Option<Context>>,
    context: Context,
    context_count: Context,
}

/// The program of `flow`'s model with the copies made. Top-level values keep their variables.
/// Without `copies_polymorphic`, a declaration that has type variables keeps its one body.
pub fn copy_by_flow(flow: &mut Flow, copies_polymorphic: bool) -> Limited<Program> {
    let loops = Loops::new(flow.model.program);
    let (copied, spent) = copy_within(Budget::new(flow.model.size), flow, &loops, copies_polymorphic)?;
    let Some(budget) = spent.shared_by_heat() else { return Ok(copied) };
    drop(copied);
    Ok(copy_within(budget, flow, &loops, copies_polymorphic)?.0)
}

fn copy_within(
    budget: Budget,
    flow: &mut Flow,
    loops: &Loops,
    copies_polymorphic: bool,
) -> Limited<(Program, Budget)> {
    let program = flow.model.program;
    let mut copier = Copier {
        budget,
        loops,
        heat: 0,
        copies_polymorphic,
        sets: Sets::new(flow),
        vars: program.vars.clone(),
        exceptions: program.exceptions.clone(),
        taken_vars: EntitySet::new(),
        meanings: SecondaryMap::new(),
        renaming: Renaming::default(),
        open: Vec::new(),
        aliases: FxHashMap::default(),
        contexts: SecondaryMap::new(),
        context: 0,
        context_count: 0,
    };
    let hooks = [program.on_exit, program.on_uncaught];
    let (decs, [on_exit, on_uncaught]) =
        copier.scope(&program.decs, |copier| hooks.map(|hook| copier.request(hook, &[])));
    copier.sets.outcome?;
    let Copier { vars, exceptions, budget, .. } = copier;
    Ok((Program { types: program.types.clone(), vars, exceptions, decs, on_exit, on_uncaught }, budget))
}

impl<'m> Copier<'_, 'm> {
    fn fresh(&mut self, var: Var) -> Var {
        if self.taken_vars.insert(var) { var } else { self.vars.push(self.vars[var]) }
    }

    fn bind(&mut self, var: Var, passed: Passed) -> Var {
        let renamed = self.fresh(var);
        self.meanings[var] = Meaning::Value(renamed, passed);
        renamed
    }

    /// The name to use for `var` where it is applied to `args`.
    fn request(&mut self, var: Var, args: &[Passed]) -> Var {
        match self.meanings[var] {
            Meaning::Unbound => panic!("{var} is not in scope"),
            Meaning::Value(renamed, _) => renamed,
            Meaning::Member { group, member } => self.request_member(group, member, args),
            Meaning::Alias(target) => {
                let target = self.request(target, args);
                if let Some(&known) = self.aliases[&var].get(&target) {
                    return known;
                }
                let renamed = self.fresh(var);
                self.contexts[renamed] = self.contexts[target];
                self.aliases.entry(var).or_default().insert(target, renamed);
                renamed
            }
        }
    }

    fn is_function(&self, var: Var) -> bool {
        matches!(self.meanings[var], Meaning::Member { .. } | Meaning::Alias(_))
    }

    /// Brings a declaration into scope, and rewrites it. For functions and their aliases this gives `None`:
    /// they are written when the scope ends and all the copies that they need are known.
    fn open_dec(&mut self, dec: &'m Dec) -> Option<Dec> {
        match dec {
            Dec::Fun { .. } => self.open_group(dec),
            Dec::Val { var, value, tyvars, droppable } => match value.kind {
                ExprKind::Lambda(..) => self.open_group(dec),
                ExprKind::Var(target, _) if self.is_function(target) => {
                    self.meanings[*var] = Meaning::Alias(target);
                    self.aliases.insert(*var, BTreeMap::new());
                }
                _ => {
                    let rewritten = self.expr(value);
                    let var = self.bind(*var, self.passed(value, &rewritten));
                    return Some(Dec::Val {
                        var,
                        tyvars: tyvars.clone(),
                        value: rewritten,
                        droppable: *droppable,
                    });
                }
            },
            Dec::Exception(con) => {
                let is_copy = self.renaming.exceptions.contains_key(con);
                let renamed = if is_copy { self.exceptions.push(self.exceptions[*con]) } else { *con };
                self.renaming.exceptions.insert(*con, renamed);
                return Some(Dec::Exception(renamed));
            }
        }
        None
    }

    /// What is known of the functions in the value of `expr`, which has become `rewritten`.
    fn passed(&self, expr: &Expr, rewritten: &Expr) -> Passed {
        let model = self.sets.flow.model;
        let Some(point) = model.point_of(expr) else { return Passed::Unknown };
        let exact = match (&expr.kind, &rewritten.kind) {
            (ExprKind::Var(var, _), _) => match &self.meanings[*var] {
                Meaning::Value(_, passed) => passed.clone(),
                _ => Passed::Unknown,
            },
            (ExprKind::Select(label, record), ExprKind::Select(_, rewritten)) => {
                self.passed(record, rewritten).field(*label)
            }
            (ExprKind::Record(fields), ExprKind::Record(rewritten)) => {
                let TypeKind::Record(labels) = model.types.kind(expr.ty) else { return Passed::Unknown };
                let fields =
                    fields.iter().zip(rewritten).map(|(field, rewritten)| self.passed(field, rewritten));
                Passed::record(labels.iter().map(|field| field.0).zip(fields))
            }
            _ => Passed::Unknown,
        };
        if exact != Passed::Unknown {
            return exact;
        }
        // The analysis ran before copying, so it cannot say which copy of a lambda this value is. The result of
        // a call was most likely made in the copy that is called, and any other value in the present one.
        let (head, _) = rewritten.split_applications();
        let maker = if let ExprKind::Var(function, _) = head.kind { self.contexts[function] } else { None };
        Passed::At(point, maker.unwrap_or(self.context))
    }

    /// Whether an argument is or holds a function that `operator` is likely to call in a loop.
    fn runs_in_loop(&self, operator: &Expr, arg: &Expr) -> bool {
        let is_function =
            |expr: &Expr| matches!(self.sets.flow.model.types.kind(expr.ty), TypeKind::Arrow(..));
        (is_function(arg) || matches!(&arg.kind, ExprKind::Record(fields) if fields.iter().any(is_function)))
            && matches!(operator.split_applications().0.kind, ExprKind::Var(var, _) if self.loops.has_loop(var))
    }

    /// Rewrites an operator that is applied to `later`, which has the last argument first.
    fn operator(&mut self, expr: &'m Expr, mut later: Vec<Passed>) -> Expr {
        let kind = match &expr.kind {
            ExprKind::App(function, arg, id) => {
                let outer = self.heat;
                self.heat += Heat::from(self.runs_in_loop(function, arg));
                let rewritten = self.boxed(arg);
                self.heat = outer;
                later.push(self.passed(arg, &rewritten));
                ExprKind::App(Box::new(self.operator(function, later)), rewritten, *id)
            }
            ExprKind::Var(var, types) => {
                later.reverse();
                if let Some(point) = self.sets.flow.model.point_of(expr).filter(|_| self.is_function(*var)) {
                    let unseen = self.sets.later(expr.ty, point, self.context);
                    later.extend(unseen.into_iter().skip(later.len()));
                }
                ExprKind::Var(self.request(*var, &later), types.clone())
            }
            _ => return self.expr(expr),
        };
        Expr { kind, ..*expr }
    }

    /// Rewrites a function whose curried parameters are given `args`.
    fn function(&mut self, expr: &'m Expr, args: &[Passed]) -> Expr {
        let ExprKind::Lambda(param, body, id) = &expr.kind else { return self.expr(expr) };
        let param = self.bind(*param, args.first().cloned().unwrap_or(Passed::Unknown));
        let body = self.function(body, args.get(1..).unwrap_or_default());
        Expr { kind: ExprKind::Lambda(param, Box::new(body), *id), ..*expr }
    }
}

impl<'m> Rebuild<'m> for Copier<'_, 'm> {
    fn renaming(&mut self) -> &mut Renaming {
        &mut self.renaming
    }

    fn expr(&mut self, expr: &'m Expr) -> Expr {
        match &expr.kind {
            ExprKind::Var(..) | ExprKind::App(..) => self.operator(expr, Vec::new()),
            ExprKind::Case { scrutinee, arms, default } => {
                let rewritten = self.boxed(scrutinee);
                let contents = self.passed(scrutinee, &rewritten).contents();
                let bind = |copier: &mut Self, var| copier.bind(var, contents.clone());
                Expr { kind: self.case(rewritten, arms, default.as_deref(), bind), ..*expr }
            }
            _ => self.rebuild(expr),
        }
    }

    fn binder(&mut self, var: Var) -> Var {
        self.bind(var, Passed::Unknown)
    }

    fn scope<T>(&mut self, decs: &'m [Dec], body: impl FnOnce(&mut Self) -> T) -> (Vec<Dec>, T) {
        let rewritten: Vec<Option<Dec>> = decs.iter().map(|dec| self.open_dec(dec)).collect();
        let result = body(self);
        let mut reversed = Vec::with_capacity(decs.len());
        for (dec, rewritten) in decs.iter().zip(rewritten).rev() {
            match (rewritten, dec) {
                (Some(rewritten), _) => reversed.push(rewritten),
                (None, Dec::Val { var, tyvars, value, droppable })
                    if let ExprKind::Var(_, args) = &value.kind =>
                {
                    for (target, var) in self.aliases.remove(var).unwrap_or_default() {
                        let value = Expr { kind: ExprKind::Var(target, args.clone()), ..*value };
                        reversed.push(Dec::Val { var, tyvars: tyvars.clone(), value, droppable: *droppable });
                    }
                }
                (None, _) => self.close_group(dec, &mut reversed),
            }
        }
        reversed.reverse();
        (reversed, result)
    }
}
