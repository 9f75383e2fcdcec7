//! A program reduced to what matters for flow: where values are made, and the steps that move them.
//!
//! Every analysis reads this and not Core, so datatypes, refs, arrays, joins and exceptions are
//! explained once. `fn f => f (SOME g)` has two sources, and becomes
//!
//! ```text
//! p0 = make fn, with parameter p1 and result p3     p2 = make SOME, with argument g     p3 = call p1 p2
//! ```
//!
//! A variable and its occurrences are one point, unless it is a `Binding`. An expression whose type
//! cannot hold a tracked value has no point at all, which leaves out most of a typical program.

mod build;
mod needed;
mod tracking;

pub use needed::keep_needed_by;
pub use tracking::Tracking;

use bareml_core::{CallId, Expr, LambdaId, Program, Tag, TyVar, Type, TypeKind, Types, Var};
use bareml_syntax::{Label, Span, Symbol};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
pub(crate) use tracking::Tracked;

/// A place that values pass through: an expression or a variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point(u32);
entity_impl!(Point, "p");

/// An expression that makes values. The thesis calls it a label.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Source(u32);
entity_impl!(Source, "l");

/// A declaration that an analysis may instantiate at each use: named functions, or a polymorphic value.
/// They are numbered in preorder.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Binding(u32);
entity_impl!(Binding, "b");

impl Binding {
    /// The whole program.
    pub const TOP: Binding = Binding(0);
}

/// The steps of a function's body or of a binding, in the order of evaluation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(u32);
entity_impl!(Block, "block");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Param,
    Result,
    Field(Label),
    Arg(Tag),
    /// Of a ref, an array or a vector.
    Content,
}

#[derive(Clone, Copy, Debug)]
pub enum Step<'p> {
    Make(Source),
    Copy {
        to: Point,
        from: Point,
    },
    Read {
        to: Point,
        whole: Point,
        part: Part,
    },
    Write {
        cell: Point,
        value: Point,
    },
    Call {
        to: Option<Point>,
        function: Point,
        arg: Option<Point>,
    },
    /// Evaluates a binding where it is declared. Its values reach the program only through `Use`, but a query
    /// may ask about a binding that is never used.
    Declare(Binding),
    /// An occurrence of `member`, a point of `binding`. A monomorphic or recursive one has no `args`.
    Use {
        to: Point,
        binding: Binding,
        member: Point,
        args: &'p [Type],
    },
}

#[derive(Clone, Copy)]
pub struct PointData {
    pub ty: Type,
    /// The innermost one around the point.
    pub binding: Binding,
    /// The innermost one around the point.
    pub block: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceKind {
    Function(Block),
    Constructor,
    Record,
    /// A ref or an array.
    Cell,
    /// A primitive that gives a `bool`.
    Primitive,
}

pub struct SourceData {
    pub kind: SourceKind,
    /// Of a function.
    pub id: Option<LambdaId>,
    pub name: Symbol,
    pub span: Span,
    /// Where its values start. No two sources share one.
    pub point: Point,
    /// The last source in its body if it is a function, or else itself. Sources are numbered in preorder.
    pub(crate) last: Source,
    /// The points of its parts, but for those whose types can hold nothing that is tracked.
    pub parts: Vec<(Part, Point)>,
}

impl SourceData {
    pub fn is_function(&self) -> bool {
        matches!(self.kind, SourceKind::Function(_))
    }

    pub fn part(&self, wanted: Part) -> Option<Point> {
        self.parts.iter().find(|(part, _)| *part == wanted).map(|&(_, point)| point)
    }
}

pub struct BindingData<'p> {
    pub parent: Binding,
    /// The last binding inside this one, or itself.
    pub last: Binding,
    pub tyvars: &'p [TyVar],
    pub block: Block,
}

/// An application in the program.
#[derive(Clone, Copy)]
pub struct Call {
    pub id: Option<CallId>,
    pub span: Span,
    pub operator: Span,
    pub function: Point,
    /// Whether the operator is the name of a declared function, so that no closure is called.
    pub is_direct: bool,
    /// The function that it stands in, or `None` at top level.
    pub caller: Option<Source>,
}

/// An expression that the programmer wrote.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub span: Span,
    pub point: Option<Point>,
}

pub struct Model<'p> {
    pub program: &'p Program,
    /// The program's types, and some more.
    pub(crate) types: Types,
    pub(crate) tracked: Tracked,
    pub points: PrimaryMap<Point, PointData>,
    pub sources: PrimaryMap<Source, SourceData>,
    pub(crate) bindings: PrimaryMap<Binding, BindingData<'p>>,
    pub(crate) blocks: PrimaryMap<Block, Vec<Step<'p>>>,
    pub calls: Vec<Call>,
    pub(crate) cases: Vec<&'p Expr>,
    /// The number of expressions in the program.
    pub size: usize,
    /// By the expression's address, which the borrow of the program keeps fixed.
    expressions: FxHashMap<*const Expr, Point>,
    /// The binding and the point of each variable that a binding declares.
    pub(crate) members: FxHashMap<Var, (Binding, Point)>,
}

impl<'p> Model<'p> {
    /// `expr` must be part of this model's program.
    pub fn point_of(&self, expr: &Expr) -> Option<Point> {
        self.expressions.get(&std::ptr::from_ref(expr)).copied()
    }

    /// The source of a lambda that is part of this model's program.
    pub(crate) fn source_of(&self, lambda: &Expr) -> Source {
        // Each source gets a new point as it is made, so the two are in the same order.
        let found = self.sources.binary_search_values_by_key(&self.point_of(lambda), |data| Some(data.point));
        found.expect("functions are tracked")
    }

    /// Whether `source` is made in the body of `lambda`.
    pub(crate) fn is_inside(&self, source: Source, lambda: &Expr) -> bool {
        let outer = self.source_of(lambda);
        outer < source && source <= self.sources[outer].last
    }

    pub fn type_of(&self, point: Point) -> &TypeKind {
        self.types.kind(self.points[point].ty)
    }

    /// Whether `inner` is `outer` or lies inside it.
    pub(crate) fn encloses(&self, outer: Binding, inner: Binding) -> bool {
        (outer..=self.bindings[outer].last).contains(&inner)
    }

    /// The program's expressions. Those that the compiler adds, as it does for patterns, have the span of
    /// one around them, and are left out. A functor's body occurs once for each application.
    pub fn occurrences(&self) -> Vec<Occurrence> {
        fn visit(
            model: &Model,
            expr: &Expr,
            around: &mut rustc_hash::FxHashSet<Span>,
            all: &mut Vec<Occurrence>,
        ) {
            let is_written = expr.span != Span::NONE && around.insert(expr.span);
            if is_written {
                all.push(Occurrence { span: expr.span, point: model.point_of(expr) });
            }
            expr.for_each_child(|child| visit(model, child, around, all));
            if is_written {
                around.remove(&expr.span);
            }
        }
        let (mut around, mut all) = Default::default();
        for dec in &self.program.decs {
            dec.for_each_child(|expr| visit(self, expr, &mut around, &mut all));
        }
        all
    }
}
