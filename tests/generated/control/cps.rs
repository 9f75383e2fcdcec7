//! Rewrites Core in continuation-passing style, for the interpreter alone: the result's types mean nothing.
//!
//!     fn x => f (g x)    becomes    fn x => fn K => fn H => let val K = fn y => f y K H in g x K H end
//!
//! `K` takes the result and `H` an exception. One variable serves for every `K`, since a closure keeps the one that
//! it saw, and likewise for `H`. An expression that neither calls nor raises stays *direct*.

use bareml_core::{Const, Dec, Expr, ExprKind, Join, Program, Raising, Var};
use std::collections::HashMap;
use std::mem;

/// The variable whose declaration begins each generated program.
pub const FIRST_VARIABLE: &str = "programBegins";
/// The function of `model.sml` that is given its meaning here.
const CAPTURE: &str = "withContinuation";

/// Each generated program becomes one declaration, so that a continuation holds the rest of its top level.
pub fn convert(program: &mut Program) {
    let mut groups: Vec<Vec<Dec>> = Vec::new();
    let mut in_programs = false;
    for dec in mem::take(&mut program.decs) {
        let begins = matches!(dec, Dec::Val { var, .. } if program.vars[var].name.as_str() == FIRST_VARIABLE);
        in_programs |= begins;
        match groups.last_mut() {
            Some(group) if in_programs && !begins => group.push(dec),
            _ => groups.push(vec![dec]),
        }
    }
    let blank = groups.iter().flatten().find_map(|dec| match dec {
        Dec::Val { value, .. } => Some(Expr { kind: ExprKind::Const(Const::Scalar(0)), ..*value }),
        _ => None,
    });
    let [k, h] = [(); 2].map(|()| fresh(program));
    let blank = blank.expect("the prelude declares values");
    let mut converter = Converter { program, blank, k, h, joins: HashMap::new() };
    program.decs = groups.into_iter().map(|group| converter.top_level(group)).collect();
}

fn fresh(program: &mut Program) -> Var {
    program.vars.push(program.vars[program.on_exit])
}

struct Converter<'p> {
    program: &'p mut Program,
    /// Stands where no value is needed, and lends its type and place to new expressions.
    blank: Expr,
    k: Var,
    h: Var,
    /// A join point becomes a curried function.
    joins: HashMap<Join, Var>,
}

enum Converted {
    Direct(Expr),
    /// It ends by calling `K` or `H`.
    Passing(Expr),
}
use Converted::{Direct, Passing};

impl Converter<'_> {
    fn top_level(&mut self, mut group: Vec<Dec>) -> Dec {
        let (var, value) = match group.pop().expect("no group is empty") {
            last if !group.is_empty() => {
                group.push(last);
                (fresh(self.program), self.node(ExprKind::Let(group, Box::new(self.blank.clone()))))
            }
            Dec::Val { var, value, .. } => (var, value),
            Dec::Fun { functions, .. } => return self.functions(functions),
            exception @ Dec::Exception(_) => return exception,
        };
        let (x, value) = (fresh(self.program), self.passing(value));
        let raise = self.node(ExprKind::Raise(Box::new(self.var(x)), Raising::PassedOn));
        let value = self.bind(self.h, self.lambda(&[x], raise), value);
        val(var, self.bind(self.k, self.lambda(&[x], self.var(x)), value))
    }

    fn functions(&mut self, functions: Vec<(Var, Expr)>) -> Dec {
        let convert = |(var, lambda): (Var, Expr)| {
            if self.program.vars[var].name.as_str() == CAPTURE {
                return (var, self.capture());
            }
            let Direct(lambda) = self.expr(lambda) else { unreachable!("a lambda calls nothing") };
            (var, lambda)
        };
        Dec::Fun { tyvars: vec![], functions: functions.into_iter().map(convert).collect() }
    }

    /// `fn f => fn K => fn H => f (fn x => fn _ => fn _ => K x) K H`
    fn capture(&mut self) -> Expr {
        let [f, x, ignored] = [(); 3].map(|()| fresh(self.program));
        let resume = self.lambda(&[x, ignored, ignored], self.apply(self.var(self.k), [self.var(x)]));
        self.lambda(&[f, self.k, self.h], self.call(self.var(f), resume))
    }

    fn passing(&mut self, expr: Expr) -> Expr {
        let converted = self.expr(expr);
        self.pass_on(converted)
    }

    fn pass_on(&self, converted: Converted) -> Expr {
        match converted {
            Direct(value) => self.apply(self.var(self.k), [value]),
            Passing(expr) => expr,
        }
    }

    fn expr(&mut self, mut expr: Expr) -> Converted {
        // The operands that are named beforehand, in the order of evaluation.
        let mut named = Vec::new();
        let converted = match mem::replace(&mut expr.kind, self.blank.kind.clone()) {
            ExprKind::Lambda(param, body, _) => {
                let body = self.passing(*body);
                Direct(self.lambda(&[param, self.k, self.h], body))
            }
            ExprKind::App(mut function, mut arg, _) => {
                named = self.operands([&mut *function, &mut *arg]);
                Passing(self.call(*function, *arg))
            }
            ExprKind::Raise(mut exn, _) => {
                named = self.operands([&mut *exn]);
                Passing(self.apply(self.var(self.h), [*exn]))
            }
            ExprKind::Handle { body, exn, handler } => {
                let (body, handler) = (self.passing(*body), self.passing(*handler));
                Passing(self.bind(self.h, self.lambda(&[exn], handler), body))
            }
            ExprKind::LetJoin { join, mut params, target, scope } => {
                let function = fresh(self.program);
                self.joins.insert(join, function);
                params.push(fresh(self.program));
                let (target, scope) = (self.passing(*target), self.passing(*scope));
                Passing(self.bind(function, self.lambda(&params, target), scope))
            }
            ExprKind::Jump(join, mut args) => {
                named = self.operands(&mut args);
                args.push(self.blank.clone());
                Passing(self.apply(self.var(self.joins[&join]), args))
            }
            ExprKind::Let(decs, body) => {
                let body = self.expr(*body);
                decs.into_iter().rfold(body, |rest, dec| self.declaration(dec, rest))
            }
            mut kind => {
                let (operands, arms): (Vec<&mut Expr>, Vec<&mut Expr>) = match &mut kind {
                    ExprKind::Prim(_, all) | ExprKind::Record(all) | ExprKind::List(all) => {
                        (all.iter_mut().collect(), vec![])
                    }
                    ExprKind::Select(_, one) | ExprKind::Construct(_, Some(one)) => (vec![one], vec![]),
                    ExprKind::Case { scrutinee, arms, default } => {
                        let arms = arms.iter_mut().map(|arm| &mut arm.body);
                        (vec![scrutinee], arms.chain(default.as_deref_mut()).collect())
                    }
                    ExprKind::Switch { scrutinee, arms, default } => (
                        vec![scrutinee],
                        arms.iter_mut().map(|arm| &mut arm.1).chain([&mut **default]).collect(),
                    ),
                    _ => (vec![], vec![]),
                };
                named = self.operands(operands);
                let (arms, is_direct) = self.each(arms);
                for (place, arm) in arms {
                    *place = match arm {
                        Direct(value) if is_direct => value,
                        arm => self.pass_on(arm),
                    };
                }
                if is_direct { Direct(Expr { kind, ..expr }) } else { Passing(Expr { kind, ..expr }) }
            }
        };
        named.into_iter().rfold(converted, |rest, (var, value)| self.sequence(var, value, rest))
    }

    /// Also says whether all are direct.
    fn each<'e>(
        &mut self,
        places: impl IntoIterator<Item = &'e mut Expr>,
    ) -> (Vec<(&'e mut Expr, Converted)>, bool) {
        let all = Vec::from_iter(places.into_iter().map(|place| {
            let expr = mem::replace(place, Expr { ty: place.ty, ..self.blank.clone() });
            (place, self.expr(expr))
        }));
        let is_direct = all.iter().all(|(_, converted)| matches!(converted, Direct(_)));
        (all, is_direct)
    }

    /// Converts them in place. If any is not direct, all are replaced by names, which keeps their effects in order.
    fn operands<'e>(&mut self, places: impl IntoIterator<Item = &'e mut Expr>) -> Vec<(Var, Converted)> {
        let (operands, is_direct) = self.each(places);
        let mut named = Vec::new();
        for (place, operand) in operands {
            place.kind = match operand {
                Direct(value) if is_direct || matches!(value.kind, ExprKind::Var(..)) => {
                    // A record's type gives its labels, and a primitive's its width.
                    place.ty = value.ty;
                    value.kind
                }
                operand => {
                    let var = fresh(self.program);
                    named.push((var, operand));
                    self.var(var).kind
                }
            };
        }
        named
    }

    fn declaration(&mut self, dec: Dec, rest: Converted) -> Converted {
        match dec {
            Dec::Val { var, value, .. } => {
                let value = self.expr(value);
                self.sequence(var, value, rest)
            }
            Dec::Fun { functions, .. } => under(self.functions(functions), rest),
            Dec::Exception(_) => under(dec, rest),
        }
    }

    fn sequence(&self, var: Var, value: Converted, rest: Converted) -> Converted {
        match value {
            Direct(value) => under(val(var, value), rest),
            Passing(value) => Passing(self.bind(self.k, self.lambda(&[var], self.pass_on(rest)), value)),
        }
    }

    fn node(&self, kind: ExprKind) -> Expr {
        Expr { kind, ..self.blank }
    }

    fn var(&self, var: Var) -> Expr {
        self.node(ExprKind::Var(var, Box::default()))
    }

    fn lambda(&self, params: &[Var], body: Expr) -> Expr {
        params.iter().rfold(body, |body, &param| self.node(ExprKind::Lambda(param, Box::new(body), None)))
    }

    fn apply(&self, function: Expr, args: impl IntoIterator<Item = Expr>) -> Expr {
        args.into_iter().fold(function, |f, arg| self.node(ExprKind::App(Box::new(f), Box::new(arg), None)))
    }

    fn call(&self, function: Expr, arg: Expr) -> Expr {
        self.apply(function, [arg, self.var(self.k), self.var(self.h)])
    }

    fn bind(&self, var: Var, value: Expr, body: Expr) -> Expr {
        self.node(ExprKind::Let(vec![val(var, value)], Box::new(body)))
    }
}

fn val(var: Var, value: Expr) -> Dec {
    Dec::Val { var, tyvars: vec![], value, droppable: false }
}

fn under(dec: Dec, rest: Converted) -> Converted {
    let wrap =
        |body: Expr| Expr { ty: body.ty, span: body.span, kind: ExprKind::Let(vec![dec], Box::new(body)) };
    match rest {
        Direct(body) => Direct(wrap(body)),
        Passing(body) => Passing(wrap(body)),
    }
}
