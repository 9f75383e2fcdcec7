//! Flow analyses of polymorphic Core, and the transformations that they direct.
//!
//! A `Model` reduces a program to the steps that move values. Each `Analysis` solves a model, and the
//! resulting `Flow` says which sources reach a point. `copy_by_flow`, `Callees` and
//! `BindingTimes` put the answers to use. The papers are Mossin, "Flow Analysis of Typed Higher-Order
//! Programs" (the thesis), and Jagannathan, Weeks and Wright, "Type-Directed Flow Analysis for Typed
//! Intermediate Languages" (JWW).
#![forbid(unsafe_code)]

mod analysis;
mod binding_times;
mod copy_by_flow;
mod cuts;
mod framework;
mod interner;
mod intersection;
mod model;
mod narrow;
mod plan;
mod simple;
mod solution;
mod static_values;
mod strategy;
mod typed;
mod work;

pub use analysis::{Analysis, Flow};
pub use binding_times::BindingTimes;
pub use copy_by_flow::copy_by_flow;
pub use cuts::Cuts;
pub use model::{Call, Model, Occurrence, Point, Source, SourceData, SourceKind, Tracking, keep_needed_by};
pub use narrow::Callees;
pub use plan::Plan;
pub use static_values::static_values;
pub use work::Exhausted;
