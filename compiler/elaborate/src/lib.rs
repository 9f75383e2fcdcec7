//! Type inference, modules, functor elimination and match compilation.
//!
//! Inference (`infer`, `modules`) checks the whole project and leaves a compact typed tree with no modules
//! in it. Lowering (`lower`) then turns into Core only the part of the library that the program can reach.
//! Rule and section numbers are those of *The Definition of Standard ML (Revised)*.
#![forbid(unsafe_code)]

mod codes;
mod elaborator;
mod entry;
mod env;
mod infer;
mod listing;
mod lookup;
mod lower;
mod matches;
mod mismatch;
mod modules;
mod scope;
mod slips;
mod tree;
mod types;

use bareml_syntax::{DefaultInt, DefaultWord, Diagnostic, Project};
use elaborator::{Applications, Elaborator};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub default_int: DefaultInt,
    /// Absent for the one that goes with `default_int`.
    pub default_word: Option<DefaultWord>,
    /// Whether to reject all that is not Standard ML '97 and that no annotation turns on.
    pub strict: bool,
    /// Whether `open MLton` hides every namesake of its members, and not only those that it always has.
    pub opens_as_mlton: bool,
    /// Whether to fill in `Outcome::bindings`.
    pub show_types: bool,
    /// Whether to fill in `Outcome::program`. The diagnostics are the same either way.
    pub build_core: bool,
    /// Whether each of the user's expressions must stand in Core with its own span, even one that only names
    /// a value. This is for queries, and gives slower code.
    pub keep_expressions: bool,
}

pub struct Outcome {
    /// Absent if any diagnostic is an error.
    pub program: Option<bareml_core::Program>,
    pub diagnostics: Vec<Diagnostic>,
    /// The user's top-level bindings, as the lines of a signature.
    pub bindings: Vec<String>,
    pub c_interface: bareml_core::CInterface,
}

pub fn elaborate(project: &Project, options: &Options) -> Outcome {
    let mut elaborator = infer_project(project, options, Applications::Expanded);
    if options.strict && elaborator.has_applied_functor {
        let by_signature = infer_project(project, options, Applications::BySignature);
        if by_signature.faults > 0 {
            elaborator = by_signature;
        }
    }
    let Elaborator { types, tree, mut diagnostics, bindings, c_interface, faults, .. } = elaborator;
    let mut program = None;
    if faults == 0 {
        match lower::plan(&tree, &types) {
            Ok(units) if options.build_core => {
                program = Some(lower::lower(&tree, &types, &units, options.keep_expressions))
            }
            Ok(_) => {}
            Err(errors) => diagnostics.extend(errors),
        }
    }
    Outcome { program, diagnostics, bindings, c_interface }
}

fn infer_project<'a>(project: &'a Project, options: &Options, applications: Applications) -> Elaborator<'a> {
    let mut recursion = infer::Recursion::default();
    loop {
        let mut elaborator = Elaborator::new(project, *options, recursion, applications);
        elaborator.basis_decs(&project.main);
        elaborator.entry_point();
        match elaborator.recursion.for_another_try() {
            Some(wider) => recursion = wider,
            None => return elaborator,
        }
    }
}
