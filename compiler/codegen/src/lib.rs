//! Cranelift lowering, frame tables and object files.
//!
//! Each function is analysed, lowered and compiled by itself, in parallel, and refers to everything else
//! by a symbolic `Target`. One sequential step then places the code and the data that it mentions, so the
//! object is the same from run to run.
#![forbid(unsafe_code)]

mod analysis;
mod constants;
mod debug;
mod disassemble;
mod function;
mod glue;
mod isa;
mod listing;
mod live_globals;
mod lower;
mod machine_code;
mod mapping_symbols;
mod object_file;
mod options;
mod polish;
mod positions;
mod statics;
mod tables;
mod unit;
mod variables;

pub use options::*;

use bareml_layout::Layouts;
use bareml_ssa::{Func, Program};
use cranelift_codegen::Context;
use rayon::prelude::*;
use unit::Unit;
use variables::Variables;

/// Compiles a first-order program to the contents of the file that `Options::emit` asks for.
pub fn compile(program: &Program, options: &Options) -> Result<Vec<u8>, Error> {
    let layouts = Layouts::new(&program.types).map_err(Error::Unsupported)?;
    let variables = Variables::new(program, &layouts);
    let unit = Unit {
        program,
        layouts,
        variables,
        polished: options.polish,
        isa: isa::configure(options, program.rounding_varies, true)?,
        isa_without_hoisting: isa::configure(options, program.rounding_varies, false)?,
    };

    // The largest go first, so that no thread is left alone with one at the end.
    let mut functions: Vec<Func> = program.live_functions().map(|(func, _)| func).collect();
    functions.sort_by_key(|&func| std::cmp::Reverse(program.functions[func].blocks.len()));
    let mut compiled: Vec<_> = (functions.into_iter().par_bridge())
        .map_init(Context::new, |context, func| (func, function::compile(&unit, func, options.emit, context)))
        .collect();
    compiled.sort_by_key(|&(func, _)| func);
    let compiled = compiled.into_iter().map(|(_, code)| code).collect::<Result<Vec<_>, _>>()?;

    Ok(match options.emit {
        Emit::Object => object_file::write(&unit, &compiled, options)?,
        Emit::Assembly | Emit::Clif => compiled.iter().flat_map(|code| code.listing.bytes()).collect(),
    })
}
