//! Reads a program from text. It checks the syntax and that names are defined, and leaves the rest to `check`.
//!
//! Any word can name a type, a function, a global, a block or a variable, so a test can say `list` and `loop`
//! where the printer says `t12` and `b3`. A name may be used above its definition.

mod constants;
mod definitions;
mod functions;

use super::cursor::{Cursor, Outcome};
use super::print::BUILT_IN_TYPES;
use crate::*;
use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;

/// A program, and what the text called its parts.
pub struct Parsed {
    pub program: Program,
    pub types: Names<Type>,
    pub functions: Names<Func>,
    pub globals: Names<Global>,
}

pub type Names<T> = FxHashMap<String, T>;

struct Parser {
    parsed: Parsed,
    terms: Names<Term>,
    views: Names<View>,
    constants: Names<Const>,
    /// The operations that have been met, since finding one by its text is slow.
    operations: Names<Op>,
}

/// An error starts with the number of its line.
pub fn parse(text: &str) -> Result<Parsed, String> {
    let lines = (1..).zip(text.lines().map(Cursor)).filter(|&(_, mut line)| line.peek().is_some());
    let lines = Vec::from_iter(lines);
    // An item is a line that is not indented, and the indented lines below it.
    let items = Vec::from_iter(lines.chunk_by(|_, (_, next)| next.0.starts_with(char::is_whitespace)));
    let mut parser = Parser::new();
    for item in &items {
        at_line(item[0], |line| parser.declare(line))?;
    }
    // A constant is read by its type, and code by all the rest.
    for phase in [
        &["type"][..],
        &["term", "view", "const", "val", "var"],
        &["fun"],
        &["main", "exn", "rounding_varies", "moves_frames"],
    ] {
        for item in
            items.iter().filter(|item| { item[0].1 }.word().is_ok_and(|keyword| phase.contains(&keyword)))
        {
            parser.define(item)?;
        }
    }
    let program = &parser.parsed.program;
    if program.functions.get(program.main).is_none() {
        return Err("there is no function `main`, and no line that names another".into());
    }
    Ok(parser.parsed)
}

type Line<'a> = (usize, Cursor<'a>);

/// Reads a whole line.
fn at_line<'a, T>(
    (number, mut line): Line<'a>,
    read: impl FnOnce(&mut Cursor<'a>) -> Outcome<T>,
) -> Outcome<T> {
    let whole =
        read(&mut line).and_then(|item| line.peek().map_or(Ok(item), |_| Err(line.expected("no more"))));
    whole.map_err(|why| format!("line {number}: {why}"))
}

fn look_up<T: Copy>(names: &Names<T>, kind: &str, line: &mut Cursor) -> Outcome<T> {
    let name = line.word()?;
    names.get(name).copied().ok_or_else(|| format!("there is no {kind} `{name}`"))
}

fn bind<T>(names: &mut Names<T>, name: &str, value: T) -> Outcome<()> {
    names.insert(name.into(), value).map_or(Ok(()), |_| Err(format!("`{name}` is defined twice")))
}

impl Parser {
    fn new() -> Parser {
        let mut types = Types::default();
        // For a test that does not care what exceptions there are.
        let constructors = vec![Constructor { name: "Error".into(), fields: vec![] }];
        let exn = types.declare(TypeDef::Data(Data { name: "exn".into(), constructors, mutable: false }));
        let (constants, globals, functions, origins) = Default::default();
        let main = Func::new(u32::MAX as usize - 1);
        let program = Program {
            types,
            constants,
            globals,
            functions,
            main,
            exn,
            rounding_varies: false,
            moves_frames: false,
            origins,
        };
        let built_in =
            BUILT_IN_TYPES.iter().enumerate().map(|(index, &name)| (name.into(), Type::new(index)));
        let types = built_in.chain([("exn".into(), exn)]).collect();
        let (functions, globals, terms, views, constants, operations) = Default::default();
        Parser { parsed: Parsed { program, types, functions, globals }, terms, views, constants, operations }
    }

    /// Gives an item its number, with a definition that stands in until `define`.
    fn declare(&mut self, line: &mut Cursor) -> Outcome<()> {
        let (keyword, Parsed { program, types, functions, globals }) = (line.word()?, &mut self.parsed);
        let name = line.word().unwrap_or_default();
        *line = Cursor("");
        match keyword {
            "type" if name == "exn" => Ok(()),
            "type" => bind(types, name, program.types.declare(TypeDef::IntInf)),
            "term" => bind(&mut self.terms, name, program.types.terms.push(TermDef::Sequence)),
            "view" => {
                let blank = ViewDef { ty: Type::UNIT, parts: 0, fields: vec![] };
                bind(&mut self.views, name, program.types.views.push(blank))
            }
            "val" | "var" => {
                let mutable = keyword == "var";
                let data =
                    GlobalData { name: name.into(), ty: Type::UNIT, mutable, of_library: false, view: None };
                bind(globals, name, program.globals.push(data))
            }
            "fun" => {
                let func = program.functions.push(Function { name: name.into(), ..Function::default() });
                if name == "main" {
                    program.main = func;
                }
                bind(functions, name, func)
            }
            "const" | "main" | "exn" | "rounding_varies" | "moves_frames" => Ok(()),
            _ => Err(format!("no item starts with `{keyword}`")),
        }
    }

    fn define(&mut self, item: &[Line]) -> Outcome<()> {
        let func = at_line(item[0], |line| {
            match line.word()? {
                "fun" => return self.signature(line).map(Some),
                "type" => self.type_definition(line)?,
                "term" => self.term_definition(line)?,
                "view" => self.view_definition(line)?,
                "const" => self.constant_definition(line)?,
                "val" | "var" => self.global_definition(line)?,
                "main" => self.parsed.program.main = self.func(line)?,
                "exn" => self.parsed.program.exn = self.ty(line)?,
                "moves_frames" => self.parsed.program.moves_frames = true,
                _ => self.parsed.program.rounding_varies = true,
            }
            Ok(None)
        })?;
        match (func, item) {
            (Some(func), _) => self.body(func, item),
            (None, [_, (number, _), ..]) => Err(format!("line {number}: only a function has indented lines")),
            (None, _) => Ok(()),
        }
    }

    fn ty(&self, line: &mut Cursor) -> Outcome<Type> {
        look_up(&self.parsed.types, "type", line)
    }

    fn types(&self, line: &mut Cursor) -> Outcome<Vec<Type>> {
        line.in_parentheses(|line| self.ty(line))
    }

    fn func(&self, line: &mut Cursor) -> Outcome<Func> {
        look_up(&self.parsed.functions, "function", line)
    }

    fn term(&self, line: &mut Cursor) -> Outcome<Term> {
        look_up(&self.terms, "term", line)
    }

    fn view(&self, line: &mut Cursor) -> Outcome<View> {
        look_up(&self.views, "view", line)
    }
}

/// The variables or the blocks of one function. Each gets its number when it is first mentioned.
struct Locals<K: EntityRef, V> {
    names: Names<K>,
    items: PrimaryMap<K, V>,
    undefined: FxHashMap<K, String>,
}

impl<K: EntityRef + std::hash::Hash, V> Locals<K, V> {
    fn new() -> Self {
        Locals { names: Names::default(), items: PrimaryMap::new(), undefined: FxHashMap::default() }
    }

    fn mention(&mut self, name: &str, blank: V) -> K {
        *self.names.entry(name.into()).or_insert_with(|| {
            self.undefined.insert(self.items.next_key(), name.into());
            self.items.push(blank)
        })
    }

    fn finish(self) -> Outcome<PrimaryMap<K, V>> {
        self.undefined
            .into_values()
            .min()
            .map_or(Ok(self.items), |name| Err(format!("`{name}` is not defined")))
    }
}
