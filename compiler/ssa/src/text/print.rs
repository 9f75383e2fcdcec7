//! The text of a program, for `--emit` and for the checkers' messages.

use crate::*;
use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::{Display, Write};

/// The first types of every program, in order.
pub const BUILT_IN_TYPES: [&str; 10] =
    ["i8", "i16", "i32", "i64", "f32", "f64", "intinf", "unit", "bytes", "words"];

/// Constants nested deeper than this get lines of their own, since they can share exponentially.
const CONSTANT_DEPTH: usize = 4;

/// The types, constants and globals that the code mentions, and then the functions.
pub fn print(program: &Program) -> String {
    let printer = Printer::new(program);
    let mut code = format!("main {}\nexn {}\n", program.main, printer.ty(program.exn));
    code += if program.moves_frames { "moves_frames\n" } else { "" };
    code += if program.rounding_varies { "rounding_varies\n" } else { "" };
    program.live_functions().for_each(|(func, _)| printer.function(func, &mut code));
    let mut items = Vec::new();
    for global in printer.globals.take().into_iter().rev() {
        let data = &program.globals[global];
        let view = data.view.map(|view| format!(" as {view}")).unwrap_or_default();
        let (kind, owner) =
            (if data.mutable { "var" } else { "val" }, if data.of_library { " of_library" } else { "" });
        items.push(format!("{kind} {global} {}: {}{view}{owner}\n", data.name, printer.ty(data.ty)));
    }
    // A constant's fields have lower numbers than it has, so each is met before its own turn.
    while let Some(constant) = { printer.deep_constants.borrow_mut().pop_last() } {
        items.push(format!("const {constant} = {}\n", printer.typed_constant(constant, 0)));
    }
    items.extend(
        program.types.views.iter().rev().map(|(view, def)| format!("view {view} = {}\n", printer.view(def))),
    );
    items.extend(
        program.types.terms.iter().rev().map(|(term, def)| format!("term {term} = {}\n", printer.term(def))),
    );
    let mut types = String::new();
    for ty in (0..).map_while(|index| printer.named_types.borrow().0.get(index).copied()) {
        _ = writeln!(types, "type {ty} = {}", printer.definition(ty));
    }
    format!("{types}\n{}\n{code}", String::from_iter(items.into_iter().rev()))
}

pub fn print_function(program: &Program, func: Func) -> String {
    let mut text = String::new();
    Printer::new(program).function(func, &mut text);
    text
}

pub fn print_constant(program: &Program, constant: Const) -> String {
    Printer::new(program).constant(constant, 0)
}

/// The text of an operation that names no function or global: `Cell(Reuse { from: 1, con: 2 })` is `cell_reuse.1.2`.
pub fn mnemonic(op: Op) -> String {
    let mut text = String::new();
    for word in
        format!("{op:?}").split(|next: char| !next.is_alphanumeric()).filter(|&word| word != "Variant")
    {
        if word.starts_with(char::is_numeric) {
            _ = write!(text, ".{word}");
        } else if word.starts_with(char::is_uppercase) {
            for letter in word.chars() {
                text.extend((letter.is_uppercase() && !text.is_empty()).then_some('_'));
                text.push(letter.to_ascii_lowercase());
            }
        }
    }
    text
}

/// It notes what the text mentions, which then needs a line of its own.
struct Printer<'a> {
    program: &'a Program,
    /// In the order of their first mentions.
    named_types: RefCell<(Vec<Type>, FxHashSet<Type>)>,
    globals: RefCell<BTreeSet<Global>>,
    deep_constants: RefCell<BTreeSet<Const>>,
}

fn commas<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl<'a> Printer<'a> {
    fn new(program: &'a Program) -> Self {
        let (named_types, globals, deep_constants) = Default::default();
        Printer { program, named_types, globals, deep_constants }
    }

    fn ty(&self, ty: Type) -> String {
        if let Some(&name) = BUILT_IN_TYPES.get(ty.index()) {
            return name.into();
        }
        let (in_order, seen) = &mut *self.named_types.borrow_mut();
        in_order.extend(seen.insert(ty).then_some(ty));
        ty.to_string()
    }

    fn types(&self, types: &[Type]) -> String {
        commas(types.iter().map(|&ty| self.ty(ty)))
    }

    fn definition(&self, ty: Type) -> String {
        match &self.program.types[ty] {
            TypeDef::Data(data) => match (data.name.as_str(), &data.constructors[..], data.mutable) {
                ("tuple", [only], false) if only.name == data.name => {
                    format!("({})", self.types(&only.fields))
                }
                ("ref", [only], true) => format!("ref ({})", self.types(&only.fields)),
                (name, constructors, mutable) => {
                    let cases =
                        constructors.iter().map(|con| format!("{}({})", con.name, self.types(&con.fields)));
                    format!(
                        "{name} {{ {} }}{}",
                        Vec::from_iter(cases).join(" | "),
                        if mutable { " mutable" } else { "" }
                    )
                }
            },
            TypeDef::Sequence(fields) => format!("[{}]", self.types(fields)),
            TypeDef::Closure(param, result) => format!("{} -> {}", self.ty(*param), self.ty(*result)),
            TypeDef::Generic(Generic::Word(term)) => format!("word {term}"),
            TypeDef::Generic(generic) => format!("{generic:?}").to_lowercase(),
            TypeDef::Vector => "vector".into(),
            TypeDef::Int(_) | TypeDef::Real(_) | TypeDef::IntInf => self.ty(ty),
        }
    }

    fn term(&self, def: &TermDef) -> String {
        match def {
            TermDef::Bits(bytes) => format!("bits {bytes}"),
            TermDef::Natural(ty) => format!("natural {}", self.ty(*ty)),
            TermDef::Param(index) => format!("param {index}"),
            TermDef::Apply(head, args) => format!("apply {head}({})", commas(args)),
            TermDef::Cells(cells) => {
                format!("cells {}", commas(cells.iter().map(|cell| format!("({})", commas(cell)))))
            }
            TermDef::Frames => "frames".into(),
            TermDef::Sequence => "sequence".into(),
            TermDef::Template(count, body) => format!("template {count} {body}"),
        }
    }

    fn view(&self, def: &ViewDef) -> String {
        let fields = def.fields.iter().map(|&(con, field, traced)| match traced {
            Traced::Whole(ty) => format!("{con}.{field}: {}", self.ty(ty)),
            Traced::Partly(view) => format!("{con}.{field}: {view}"),
        });
        format!("{} parts {} ({})", self.ty(def.ty), def.parts, commas(fields))
    }

    /// The commonest types go without saying.
    fn typed_constant(&self, constant: Const, depth: usize) -> String {
        let (ty, text) = (self.program.constants[constant].ty, self.constant(constant, depth));
        let is_plain = matches!(ty, Type::I64 | Type::F64 | Type::BYTES | Type::UNIT)
            && !text.trim_start_matches('-').starts_with(char::is_alphabetic);
        if is_plain { text } else { format!("{} {text}", self.ty(ty)) }
    }

    fn constant(&self, constant: Const, depth: usize) -> String {
        let ConstData { ty, value } = &self.program.constants[constant];
        match *value {
            ConstValue::Scalar(bits) => match (*ty, f32::from_bits(bits as u32), f64::from_bits(bits)) {
                (Type::F32, single, _) if !single.is_nan() => format!("{single:?}"),
                (Type::F64, _, double) if !double.is_nan() => format!("{double:?}"),
                (Type::F32 | Type::F64, ..) => format!("nan.{bits}"),
                _ => (bits as i64).to_string(),
            },
            ConstValue::IntInf(ref value) => value.to_string(),
            ConstValue::Packed(ref bytes) => format!("\"{}\"", bytes.escape_ascii()),
            ConstValue::Object(_, ref fields) | ConstValue::Cell(_, ref fields)
                if depth == CONSTANT_DEPTH && !fields.is_empty() =>
            {
                self.deep_constants.borrow_mut().insert(constant);
                constant.to_string()
            }
            ConstValue::Object(con, ref fields) => {
                let fields = commas(fields.iter().map(|&field| self.constant(field, depth + 1)));
                format!("{}({fields})", self.constructor(*ty, con as usize))
            }
            ConstValue::Cell(Variant { con, count }, ref fields) => {
                format!(
                    "cell.{con}.{count}({})",
                    commas(fields.iter().map(|&field| self.typed_constant(field, depth + 1)))
                )
            }
            ConstValue::Closure(code) => format!("closure {code}"),
            ConstValue::Term(term) => term.to_string(),
            ConstValue::Undefined => "undefined".into(),
            ConstValue::Dropped => "dropped".into(),
        }
    }

    /// A tuple's goes without saying. Two exceptions can have one name, and the later then has its number too.
    fn constructor(&self, ty: Type, con: usize) -> String {
        match self.program.types.data(ty).and_then(|data| data.constructors.get(..=con)) {
            Some([only]) if only.name == "tuple" => String::new(),
            Some([earlier @ .., own]) if earlier.iter().all(|other| other.name != own.name) => {
                own.name.to_string()
            }
            Some([.., own]) => format!("{}.{con}", own.name),
            _ => format!("?.{con}"),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        commas(operands.iter().map(|&operand| match operand {
            Operand::Var(var) => var.to_string(),
            Operand::Const(constant) => self.typed_constant(constant, 0),
        }))
    }

    fn function(&self, func: Func, out: &mut String) {
        let function = &self.program.functions[func];
        let captures = function.captures.as_ref().map(|types| format!(" captures ({})", self.types(types)));
        let returns = self.types(&function.returns);
        _ = writeln!(out, "\nfun {func} {}{} -> ({returns})", function.name, captures.unwrap_or_default());
        let definition = |var: Var| {
            let descriptor = function.descriptors[var].map(|descriptor| format!(" with {descriptor}"));
            format!("{var}: {}{}", self.ty(function.vars[var]), descriptor.unwrap_or_default())
        };
        let blocks = function.reverse_postorder();
        // Roots are listed as they appear, so that the text does not depend on the numbers of the variables.
        let positions: FxHashMap<Var, usize> =
            blocks.iter().flat_map(|&block| function.blocks[block].definitions()).zip(0..).collect();
        for block in blocks {
            let data = &function.blocks[block];
            _ = writeln!(out, "  {block}({}):", commas(data.params.iter().copied().map(definition)));
            let insts = data.insts.iter().map(|inst| {
                let result = inst.result.map(|var| definition(var) + " = ").unwrap_or_default();
                format!("{result}{} {}", self.op(inst.op), self.operands(&inst.args))
            });
            for (index, line) in insts.chain([self.terminator(&data.terminator)]).enumerate() {
                let roots = function.views.get(&(block, index)).into_iter().flatten();
                let roots = BTreeSet::from_iter(
                    roots.filter_map(|(var, view)| Some((positions.get(var)?, var, view))),
                );
                if !roots.is_empty() {
                    _ = writeln!(
                        out,
                        "    views {}",
                        commas(roots.iter().map(|(_, var, view)| format!("{var} as {view}")))
                    );
                }
                _ = writeln!(out, "    {}", line.trim_end());
            }
        }
    }

    fn op(&self, op: Op) -> String {
        if let Op::GetGlobal(global) | Op::SetGlobal(global) = op {
            self.globals.borrow_mut().insert(global);
        }
        match op {
            Op::Scalar(op) => op.name().into(),
            Op::IntInf(op) => op.name().into(),
            Op::Vector(VectorOp::Each(op, bits)) => format!("each_{}.{bits}", op.name()),
            Op::GetGlobal(global) => format!("get {global}"),
            Op::SetGlobal(global) => format!("set {global}"),
            Op::Foreign(Foreign { symbol, pure }) => {
                format!("{}foreign \"{}\"", if pure { "pure_" } else { "" }, symbol.as_bytes().escape_ascii())
            }
            Op::Closure(code) => format!("closure {code}"),
            Op::Capture { code, index } => format!("capture.{index} {code}"),
            _ => mnemonic(op),
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let operands = self.operands(terminator.operands());
        let callee = match terminator.direct_callee() {
            Some(func) => format!("{func} {}", self.program.functions[func].name),
            None => "closure".into(),
        };
        match terminator {
            Terminator::Goto(target, _) => format!("goto {target}({operands})"),
            Terminator::Switch { arms, default, .. } => {
                let arms = arms.iter().map(|(key, target)| format!("{key}: {target}"));
                format!(
                    "switch {operands} [{}]",
                    commas(arms.chain(default.map(|target| format!("_: {target}"))))
                )
            }
            Terminator::Call { next, handler, .. } => {
                let handler = handler.map(|handler| format!(" handle {handler}")).unwrap_or_default();
                format!("call {callee}({operands}) then {next}{handler}")
            }
            Terminator::TailCall { .. } => format!("tail_call {callee}({operands})"),
            Terminator::Return(_) => format!("return {operands}"),
            Terminator::Raise(_, Raising::Anew) => format!("raise {operands}"),
            Terminator::Raise(_, Raising::PassedOn) => format!("reraise {operands}"),
            Terminator::Unreachable => "unreachable".into(),
        }
    }
}
