//! What generated programs should print, according to the interpreter of Core.

use crate::big_integers::{self, scalar, scalars};
use crate::control::{Control, MODEL, cps};
use crate::files::DiskFiles;
use crate::subject::with_prelude;
use bareml_core::{Foreign, Program, ScalarOp};
use bareml_elaborate::{Options, elaborate};
use bareml_interpret::{Host, Interpreter, Outcome, Stop, Value};
use bareml_syntax::{Request, load};

/// For each top-level declaration. It bounds the time and the memory of every other run too.
const FUEL: u64 = 1_000_000;
/// In continuation-passing style a call takes more steps, and a whole program is one declaration.
const CPS_FUEL: u64 = 10 * FUEL;

/// What each program printed, or nothing if it did not finish.
#[derive(Default)]
struct Outputs(Vec<Option<String>>);

impl<'p> Host<'p> for Outputs {
    fn scalar(op: ScalarOp, operands: &[u64], from: u32, to: u32) -> Option<u64> {
        crate::scalars::evaluate(op, operands, from, to)
    }

    fn foreign(&mut self, function: Foreign, args: &[Value<'p>]) -> Outcome<'p> {
        match (function.symbol.as_str(), args) {
            ("emit", [text]) => {
                self.emit(&String::from_iter(scalars(text)?.into_iter().map(|code| char::from(code as u8))));
                Ok(Value::unit())
            }
            ("bareml_find_newline", [text, start, stop]) => {
                let (text, start, stop) = (scalars(text)?, scalar(start)?, scalar(stop)?);
                let found = (start..stop).find(|&index| text[index as usize] == u64::from(b'\n'));
                Ok(Value::Scalar(found.unwrap_or(stop)))
            }
            (name, _) => big_integers::call(name.strip_prefix("bareml_int_").ok_or(Stop::Unknown)?, args),
        }
    }
}

impl Outputs {
    fn emit(&mut self, line: &str) {
        if line.starts_with("program ") {
            self.0.push(Some(String::new()));
        }
        if let Some(Some(output)) = self.0.last_mut() {
            *output += &format!("@{line}\n");
        }
    }
}

/// The output of each of the programs that ends within its fuel, or else why they are rejected.
pub fn outputs(programs: &str, control: Option<Control>) -> Result<Vec<Option<String>>, String> {
    let (model, fuel) = if control.is_some() { (MODEL, CPS_FUEL) } else { ("", FUEL) };
    let start = format!("val emit = _import \"emit\" : string -> unit; val zero = 0\n{model}");
    let mut program = core(&with_prelude(&start, control, programs))?;
    if control.is_some() {
        cps::convert(&mut program);
    }
    let mut interpreter = Interpreter::new(&program, Outputs::default(), fuel);
    for dec in &program.decs {
        interpreter.fuel = fuel;
        // Before the first program, the library's start-up fails for want of C functions. Nothing here needs it.
        if interpreter.declare(dec).is_err()
            && let Some(output) = interpreter.host.0.last_mut()
        {
            *output = None;
        }
    }
    Ok(interpreter.host.0)
}

fn core(source: &str) -> Result<Program, String> {
    let folder = tempfile::tempdir().map_err(|why| why.to_string())?;
    let file = folder.path().join("main.sml");
    std::fs::write(&file, source).map_err(|why| why.to_string())?;
    let loaded = load(&Request { inputs: vec![file], ..Request::default() }, &DiskFiles);
    let mut diagnostics = loaded.diagnostics;
    if diagnostics.is_empty() {
        let outcome = elaborate(&loaded.project, &Options { build_core: true, ..Options::default() });
        if let Some(program) = outcome.program {
            return Ok(program);
        }
        diagnostics = outcome.diagnostics;
    }
    let first = diagnostics.iter().find(|diagnostic| diagnostic.is_error());
    let line =
        first.and_then(|error| source.lines().nth(loaded.sources.location(error.span())?.line as usize - 1));
    Err(format!("the front end rejects a generated program: {first:?}\n{}", line.unwrap_or_default()))
}
