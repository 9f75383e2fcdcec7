//! From the first-order program to an object file or a listing.

use crate::cli::{CompileOptions, Emit, ProgramOptions};
use crate::failure::Failure;
use bareml_codegen as codegen;
use bareml_core::CDefinition;

/// What `--skip` calls the rewriting of machine code, which comes after all the passes.
pub const POLISH: &str = "polish";

pub fn generate(
    program: &bareml_ssa::Program,
    options: &ProgramOptions,
    compile: &CompileOptions,
    emit: &Emit,
    c_definitions: &[CDefinition],
) -> Result<Vec<u8>, Failure> {
    let options = codegen::Options {
        target: options.target(),
        cpu: compile.target_cpu,
        optimize: compile.optimize(),
        polish: compile.optimize() && compile.skip.iter().all(|name| name != POLISH),
        folder: std::env::current_dir().unwrap_or_default(),
        mlton_options: compile.mlton_options.as_ref().map(|words| words.as_encoded_bytes().into()),
        c_definitions: c_definitions.into(),
        verify: options.verify,
        emit: match emit {
            Emit::Assembly => codegen::Emit::Assembly,
            Emit::Clif => codegen::Emit::Clif,
            _ => codegen::Emit::Object,
        },
    };
    codegen::compile(program, &options).map_err(|error| match error {
        codegen::Error::Unsupported(message) => Failure::Input(message),
        codegen::Error::Internal(message) => Failure::Internal(message),
    })
}
