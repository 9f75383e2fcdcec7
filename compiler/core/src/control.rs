//! What continuations and signal handlers change in a program that has them.
//!
//! The library asks whether the program has them with a *query*, as in `if resumesTwice () then ... else ...`. `shake`
//! answers each, and leaves one arm. So a program without them is just as if the other arm had never been written.

use crate::shake::is_pure;
use crate::{Con, Dec, ExnCon, Expr, ExprKind, Foreign, Prim, Program, Tag, Type, TypeKind, Var, VarInfo};
use bareml_syntax::Span;
use cranelift_entity::EntitySet;

/// Moves the frames to the heap, for a continuation that may be resumed any number of times.
const CAPTURE_FOR_MANY: &str = "bareml_frames_capture_for_many";

/// Each query, and the function that a program calls if the answer is yes. No arm of a query may lead to one.
const QUERIES: [(&str, &str); 2] =
    [("bareml_query_resumes_twice", CAPTURE_FOR_MANY), ("bareml_query_has_handlers", "bareml_signal_catch")];

impl Foreign {
    /// Whether it makes a list of frames, or resumes one. See docs/control.md.
    pub fn moves_frames(self) -> bool {
        self.symbol.starts_with("bareml_frames_")
    }

    /// Whether `shake` replaces a test of it by one arm.
    pub fn is_query(self) -> bool {
        QUERIES.iter().any(|query| self.symbol == query.0)
    }

    /// Whether it marks the library's function that runs the handlers of signals.
    pub fn takes_signals(self) -> bool {
        self.symbol == "bareml_signals_take"
    }
}

fn foreign_name(expr: &Expr) -> Option<&'static str> {
    if let ExprKind::Prim(Prim::Foreign(foreign), _) = expr.kind {
        Some(foreign.symbol.as_str())
    } else {
        None
    }
}

/// The program must have been shaken, so that what it mentions is what it uses.
pub(crate) fn answer_queries(program: &mut Program) {
    let mut answers = QUERIES.map(|(query, _)| (query, false));
    for dec in &program.decs {
        dec.for_each_child(|value| {
            value.for_each_within(&mut |expr| {
                let used =
                    foreign_name(expr).and_then(|name| QUERIES.iter().position(|query| query.1 == name));
                used.into_iter().for_each(|index| answers[index].1 = true);
            })
        });
    }
    program.decs.iter_mut().for_each(|dec| dec.for_each_child_mut(|value| answer(value, &answers)));
}

fn answer(expr: &mut Expr, answers: &[(&str, bool)]) {
    if let ExprKind::Case { scrutinee, arms, default } = &mut expr.kind
        && let Some(&(_, yes)) =
            foreign_name(scrutinee).and_then(|name| answers.iter().find(|known| known.0 == name))
    {
        let tag = Tag::Data(if yes { Con::TRUE } else { Con::FALSE });
        let arm = arms.drain(..).find(|arm| arm.tag == tag).map(|arm| arm.body);
        *expr = arm.or(default.take().map(|default| *default)).expect("the arms cover both answers");
        return answer(expr, answers);
    }
    expr.for_each_child_mut(|child| answer(child, answers));
}

/// Makes the top-level values that a continuation can declare again local to one last function.
///
/// ```text
/// val x = callcc ...        =>    fun double n = 2 * n
/// fun double n = 2 * n            fun toplevel () = let val x = callcc ...  fun get () = x in () end
/// fun get () = x                  val _ = toplevel ()
/// ```
///
/// A top-level value becomes a global, which has room for one value. But if `x` is declared twice, the first `get`
/// must still give the first `x`. No continuation exists before the first declaration that both computes something and
/// can lead to `callcc`. After that, only values and functions that depend on nothing from there on stay as they are.
pub fn repeatable_top_level(program: &mut Program) {
    let mut capturing = Names::default();
    let Some(first) = program.decs.iter().position(|dec| {
        let captures = capturing.occur_in(dec);
        if captures {
            capturing.add(dec);
        }
        captures && !is_value(dec)
    }) else {
        return;
    };
    let (mut repeated, mut local) = (Names::default(), Vec::new());
    for dec in program.decs.split_off(first) {
        if is_value(&dec) && !repeated.are_used_by(&dec) {
            program.decs.push(dec);
        } else {
            repeated.add(&dec);
            local.push(dec);
        }
    }
    let unit = |kind| Expr { kind, ty: Type::UNIT, span: Span::NONE };
    let nothing = || Box::new(unit(ExprKind::Record(Vec::new())));
    let [param, var] = [(); 2].map(|()| program.vars.push(VarInfo { name: "_".into(), ty: Type::UNIT }));
    // Only an exception that is declared inside a function is taken to be new each time.
    let ty = program.types.intern(TypeKind::Arrow(Type::UNIT, Type::UNIT));
    let (rest, function) = (program.vars.push(VarInfo { name: "toplevel".into(), ty }), |kind| Expr {
        kind,
        ty,
        span: Span::NONE,
    });
    let code = function(ExprKind::Lambda(param, Box::new(unit(ExprKind::Let(local, nothing()))), None));
    program.decs.push(Dec::Fun { tyvars: Vec::new(), functions: vec![(rest, code)] });
    let value = unit(ExprKind::App(Box::new(function(ExprKind::Var(rest, [].into()))), nothing(), None));
    program.decs.push(Dec::Val { var, tyvars: Vec::new(), value, droppable: false });
}

/// Whether it declares the same thing however often it runs.
fn is_value(dec: &Dec) -> bool {
    match dec {
        Dec::Val { tyvars, value, .. } => !tyvars.is_empty() || is_pure(value),
        Dec::Fun { .. } => true,
        Dec::Exception(_) => false,
    }
}

#[derive(Default)]
struct Names {
    vars: EntitySet<Var>,
    exceptions: EntitySet<ExnCon>,
}

impl Names {
    fn add(&mut self, dec: &Dec) {
        match dec {
            Dec::Val { var, .. } => _ = self.vars.insert(*var),
            Dec::Fun { functions, .. } => functions.iter().for_each(|&(var, _)| _ = self.vars.insert(var)),
            Dec::Exception(exn) => _ = self.exceptions.insert(*exn),
        }
    }

    fn are_used_by(&self, dec: &Dec) -> bool {
        let has_tag = |tag: Tag| matches!(tag, Tag::Exn(exn) if self.exceptions.contains(exn));
        contains(dec, |expr| match &expr.kind {
            ExprKind::Var(var, _) => self.vars.contains(*var),
            ExprKind::Construct(tag, _) => has_tag(*tag),
            ExprKind::Case { arms, .. } => arms.iter().any(|arm| has_tag(arm.tag)),
            _ => false,
        })
    }

    /// Whether the declaration uses one of these, or captures for itself.
    fn occur_in(&self, dec: &Dec) -> bool {
        contains(dec, |expr| foreign_name(expr) == Some(CAPTURE_FOR_MANY)) || self.are_used_by(dec)
    }
}

fn contains(dec: &Dec, wanted: impl Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    dec.for_each_child(|value| value.for_each_within(&mut |expr| found |= wanted(expr)));
    found
}
