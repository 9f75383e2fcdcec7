//! Reachability for queries (thesis, sections 8.1 and 8.1.2): an arm that no constructor can take is cut out.
//!
//! ```text
//! val debug = false    val show = if debug then verbose else terse
//! ```
//!
//! Only `false` reaches the test, so `verbose` does not reach `show`. A cut can leave another test with fewer
//! constructors, so the analysis is repeated until it finds no more. That works with any of the analyses.
//!
//! Each round starts from a model that has every arm that can run, and so its answers hold for every run. A test that
//! nothing reaches is in code that nothing calls. It keeps its arms, as a test of a free variable does in the thesis.

use crate::analysis::Flow;
use crate::model::SourceKind;
use crate::work::Limited;
use bareml_core::{Expr, ExprKind, ObjectOp, Prim, Tag, Type};
use bareml_syntax::Symbol;
use rustc_hash::FxHashSet;

/// The bodies of the arms that cannot run, by their addresses in one program.
#[derive(Default)]
pub struct Cuts(FxHashSet<*const Expr>);

impl Cuts {
    /// The arms that are in `flow`'s model and cannot run. The model must track constructors.
    pub fn find(flow: &mut Flow) -> Limited<Cuts> {
        let (model, mut cuts) = (flow.model, Cuts::default());
        // The lists and trees that an inspection gives have no sources, so then only the sets of bools are complete.
        let mut inspects = false;
        model.program.for_each_expr(|expr| {
            inspects |= matches!(expr.kind, ExprKind::Prim(Prim::Object(ObjectOp::Inspect), _))
        });
        for case in &model.cases {
            let ExprKind::Case { scrutinee, arms, default } = &case.kind else { continue };
            let point = model.point_of(scrutinee).filter(|_| scrutinee.ty == Type::BOOL || !inspects);
            let Some(sources) = point.map_or(Ok(None), |point| flow.few_sources(point))? else { continue };
            let sources = sources.iter().map(|&source| &model.sources[source]);
            if sources.len() == 0 || sources.clone().any(|data| data.kind == SourceKind::Primitive) {
                continue;
            }
            let mut names: FxHashSet<Symbol> = sources.map(|data| data.name).collect();
            for arm in arms {
                let is_taken = match arm.tag {
                    Tag::Data(con) => names.remove(&model.types.constructor(con).name),
                    // Two exceptions can have one name, so this one may still go on to a later arm.
                    Tag::Exn(con) => names.contains(&model.program.exceptions[con].name),
                };
                cuts.0.extend((!is_taken).then_some(std::ptr::from_ref(&arm.body)));
            }
            cuts.0.extend(default.as_deref().filter(|_| names.is_empty()).map(std::ptr::from_ref));
        }
        Ok(cuts)
    }

    /// Says whether any was new.
    pub fn add(&mut self, more: Cuts) -> bool {
        let before = self.0.len();
        self.0.extend(more.0);
        self.0.len() > before
    }

    pub(crate) fn contains(&self, body: &Expr) -> bool {
        self.0.contains(&std::ptr::from_ref(body))
    }
}
