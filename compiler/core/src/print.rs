//! Core as text, in a notation close to Standard ML's.

use crate::*;
use bareml_syntax::Label;
use cranelift_entity::EntityRef;
use std::fmt::Write;

/// A type is cut short after this many nodes, since it can be exponentially larger than its graph.
const TYPE_NODES: usize = 200;
/// Deeper code is not indented further, which keeps the text linear in the program's size.
const MAX_INDENT: usize = 40;

macro_rules! put {
    ($printer:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        $printer.out.push_str(&text)
    }};
}

pub fn print(program: &Program) -> String {
    let mut printer = Printer { program, out: String::new(), depth: 0 };
    for (tycon, datatype) in program.types.datatypes.iter() {
        printer.datatype(tycon, datatype);
    }
    for dec in &program.decs {
        printer.dec(dec);
        printer.line();
    }
    put!(printer, "on_exit {}\n", program.var_name(program.on_exit));
    put!(printer, "on_uncaught {}\n", program.var_name(program.on_uncaught));
    printer.out
}

impl Program {
    /// The source name, made unique by the variable's number.
    pub fn var_name(&self, var: Var) -> String {
        format!("{}_{}", self.vars[var].name, var.index())
    }

    pub fn tag_name(&self, tag: Tag) -> String {
        match tag {
            Tag::Data(con) => self.types.constructor(con).name.to_string(),
            Tag::Exn(exn) => format!("{}_{}", self.exceptions[exn].name, exn.index()),
        }
    }
}

impl Types {
    pub fn show(&self, ty: Type) -> String {
        let mut out = String::new();
        self.write(ty, &mut out, &mut { TYPE_NODES });
        out
    }

    fn tycon_name(&self, tycon: Tycon) -> String {
        let name = self.datatypes[tycon].name;
        if tycon <= Tycon::LIST { name.to_string() } else { format!("{name}_{}", tycon.index()) }
    }

    fn write(&self, ty: Type, out: &mut String, budget: &mut usize) {
        let Some(left) = budget.checked_sub(1) else { return out.push_str("...") };
        *budget = left;
        let mut apply = |args: &[Type], name: &str| {
            out.push_str(if args.len() > 1 { "(" } else { "" });
            for (index, &arg) in args.iter().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                self.write(arg, out, budget);
            }
            out.push_str(["", " ", ") "][args.len().min(2)]);
            out.push_str(name);
        };
        match self.kind(ty) {
            _ if ty == Type::UNIT => apply(&[], "unit"),
            _ if ty == Type::STRING => apply(&[], "string"),
            TypeKind::Var(var) => apply(&[], &var.to_string()),
            TypeKind::Scalar(Scalar::Int(bits)) => apply(&[], &format!("int{bits}")),
            TypeKind::Scalar(Scalar::Word(bits)) => apply(&[], &format!("word{bits}")),
            TypeKind::Scalar(Scalar::Char(bits)) => apply(&[], &format!("char{bits}")),
            TypeKind::Scalar(Scalar::Real(bits)) => apply(&[], &format!("real{bits}")),
            TypeKind::IntInf => apply(&[], "intinf"),
            TypeKind::Frames => apply(&[], "frames"),
            TypeKind::Exn => apply(&[], "exn"),
            TypeKind::Ref(arg) => apply(&[*arg], "ref"),
            TypeKind::Array(arg) => apply(&[*arg], "array"),
            TypeKind::Vector(arg) => apply(&[*arg], "vector"),
            TypeKind::Data(tycon, args) => apply(args, &self.tycon_name(*tycon)),
            TypeKind::Shared(Shared::Attribute(Attribute::Offset(label)), arg) => {
                apply(&[*arg], &format!("offset#{label}"))
            }
            TypeKind::Shared(Shared::Attribute(Attribute::Descriptor), arg) => apply(&[*arg], "descriptor"),
            TypeKind::Shared(Shared::Attribute(Attribute::Size), arg) => apply(&[*arg], "size"),
            TypeKind::Shared(Shared::Word, arg) => apply(&[*arg], "generic"),
            TypeKind::Shared(Shared::Dynamic, arg) => apply(&[*arg], "dynamic"),
            TypeKind::Arrow(from, to) => {
                out.push('(');
                self.write(*from, out, budget);
                out.push_str(" -> ");
                self.write(*to, out, budget);
                out.push(')');
            }
            TypeKind::Record(fields) => {
                let is_tuple =
                    fields.len() > 1 && fields[fields.len() - 1].0 == Label::of_position(fields.len() - 1);
                out.push(if is_tuple { '(' } else { '{' });
                for (index, (label, field)) in fields.iter().enumerate() {
                    if index > 0 {
                        out.push_str(if is_tuple { " * " } else { ", " });
                    }
                    if !is_tuple {
                        let _ = write!(out, "{label}: ");
                    }
                    self.write(*field, out, budget);
                }
                out.push(if is_tuple { ')' } else { '}' });
            }
        }
    }
}

struct Printer<'a> {
    program: &'a Program,
    out: String,
    depth: usize,
}

fn comma_separated(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

impl Printer<'_> {
    fn line(&mut self) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n("  ", self.depth.min(MAX_INDENT)));
    }

    fn binder(&self, var: Var) -> String {
        format!("{}: {}", self.program.var_name(var), self.program.types.show(self.program.vars[var].ty))
    }

    fn tyvars(&self, tyvars: &[TyVar]) -> String {
        let types = &self.program.types;
        let with_kind = |&var: &TyVar| {
            let Kind { equality, fields } = &types.tyvars[var];
            let fields = fields.as_ref().map_or(String::new(), |fields| {
                let fields = fields.iter().map(|(label, ty)| format!("{label}: {}", types.show(*ty)));
                format!("#{{{}}}", comma_separated(fields))
            });
            format!("{var}{}{fields}", if *equality { "=" } else { "" })
        };
        if tyvars.is_empty() {
            String::new()
        } else {
            format!("[{}] ", comma_separated(tyvars.iter().map(with_kind)))
        }
    }

    fn of_type(&self, arg: Option<Type>) -> String {
        arg.map_or(String::new(), |arg| format!(" of {}", self.program.types.show(arg)))
    }

    fn datatype(&mut self, tycon: Tycon, datatype: &Datatype) {
        put!(self, "datatype {}{}", self.tyvars(&datatype.params), self.program.types.tycon_name(tycon));
        for (index, constructor) in datatype.constructors.iter().enumerate() {
            put!(
                self,
                " {} {}{}",
                if index == 0 { '=' } else { '|' },
                constructor.name,
                self.of_type(constructor.arg)
            );
        }
        self.line();
    }

    fn dec(&mut self, dec: &Dec) {
        match dec {
            Dec::Val { var, tyvars, value, droppable } => {
                put!(
                    self,
                    "val{} {}{} =",
                    if *droppable { "?" } else { "" },
                    self.tyvars(tyvars),
                    self.binder(*var)
                );
                self.body(value);
            }
            Dec::Fun { tyvars, functions } => {
                for (index, (var, lambda)) in functions.iter().enumerate() {
                    if index == 0 {
                        put!(self, "fun {}", self.tyvars(tyvars));
                    } else {
                        self.line();
                        put!(self, "and ");
                    }
                    put!(self, "{} =", self.binder(*var));
                    self.body(lambda);
                }
            }
            Dec::Exception(exn) => {
                let arg = self.of_type(self.program.exceptions[*exn].arg);
                put!(self, "exception {}{arg}", self.program.tag_name(Tag::Exn(*exn)));
            }
        }
    }

    /// What follows `=` or `=>`: on the same line if it is simple, else indented on the next.
    fn body(&mut self, expr: &Expr) {
        self.depth += 1;
        if is_block(expr) {
            self.line()
        } else {
            self.out.push(' ')
        }
        self.expr(expr);
        self.depth -= 1;
    }

    fn operand(&mut self, expr: &Expr) {
        if is_block(expr) {
            self.out.push('(');
            self.body(expr);
            self.out.push(')');
        } else {
            self.expr(expr);
        }
    }

    fn operands<'e>(&mut self, open: char, exprs: impl IntoIterator<Item = &'e Expr>, close: char) {
        self.out.push(open);
        for (index, expr) in exprs.into_iter().enumerate() {
            self.out.push_str(if index > 0 { ", " } else { "" });
            self.operand(expr);
        }
        self.out.push(close);
    }

    fn arm(&mut self, pattern: String, body: &Expr) {
        self.line();
        put!(self, "| {pattern} =>");
        self.body(body);
    }

    fn constant(&mut self, constant: &Const, ty: Type) {
        match constant {
            Const::Scalar(bits) => put!(self, "{}: {}", self.scalar(*bits, ty), self.program.types.show(ty)),
            Const::IntInf(value) => put!(self, "{value}: intinf"),
            Const::String(bytes) => put!(self, "\"{}\"", bytes.escape_ascii()),
        }
    }

    fn scalar(&self, bits: u64, ty: Type) -> String {
        match self.program.types.kind(ty) {
            TypeKind::Scalar(scalar @ Scalar::Int(_)) => {
                let unused = 64 - scalar.storage_bits();
                ((bits << unused) as i64 >> unused).to_string()
            }
            TypeKind::Scalar(Scalar::Real(32)) => format!("{:?}", f32::from_bits(bits as u32)),
            TypeKind::Scalar(Scalar::Real(_)) => format!("{:?}", f64::from_bits(bits)),
            _ => format!("{bits:#x}"),
        }
    }

    fn expr(&mut self, expr: &Expr) {
        let program = self.program;
        match &expr.kind {
            ExprKind::Var(var, args) => {
                put!(self, "{}", program.var_name(*var));
                if !args.is_empty() {
                    put!(self, "[{}]", comma_separated(args.iter().map(|&arg| program.types.show(arg))));
                }
            }
            ExprKind::Const(constant) => self.constant(constant, expr.ty),
            ExprKind::Lambda(param, body, _) => {
                put!(self, "fn {} =>", self.binder(*param));
                self.body(body);
            }
            ExprKind::App(function, arg, _) => {
                self.operand(function);
                match &arg.kind {
                    ExprKind::Record(fields) if fields.len() != 1 => self.operands('(', fields, ')'),
                    _ => self.operands('(', [&**arg], ')'),
                }
            }
            ExprKind::Prim(prim, args) => {
                put!(self, "%{}", prim.name());
                match prim {
                    Prim::Generic(GenericOp::Attribute) => put!(self, "[{}]", program.types.show(expr.ty)),
                    Prim::SetField(label) => put!(self, ".{label}"),
                    Prim::Generic(GenericOp::Construct(con)) => put!(self, ".{con}"),
                    Prim::Generic(GenericOp::Field { con, index }) => put!(self, ".{con}.{index}"),
                    _ => {}
                }
                self.operands('(', args, ')');
            }
            ExprKind::Record(fields) => self.operands('{', fields, '}'),
            ExprKind::Select(label, record) => {
                self.operand(record);
                put!(self, ".{label}");
            }
            ExprKind::Construct(tag, arg) => {
                put!(self, "{}", program.tag_name(*tag));
                if let Some(arg) = arg {
                    self.operands('(', [&**arg], ')');
                }
            }
            ExprKind::List(elements) => self.operands('[', elements, ']'),
            ExprKind::Case { scrutinee, arms, default } => {
                put!(self, "case ");
                self.operand(scrutinee);
                for arm in arms {
                    let binder =
                        arm.binder.map_or(String::new(), |var| format!(" {}", program.var_name(var)));
                    self.arm(program.tag_name(arm.tag) + &binder, &arm.body);
                }
                if let Some(default) = default {
                    self.arm("_".into(), default);
                }
            }
            ExprKind::Switch { scrutinee, arms, default } => {
                put!(self, "switch ");
                self.operand(scrutinee);
                for (bits, body) in arms {
                    self.arm(self.scalar(*bits, scrutinee.ty), body);
                }
                self.arm("_".into(), default);
            }
            ExprKind::Let(decs, body) => {
                for dec in decs {
                    self.dec(dec);
                    self.line();
                }
                self.expr(body);
            }
            ExprKind::LetJoin { join, params, target, scope } => {
                put!(self, "{join}({}) =", comma_separated(params.iter().map(|&param| self.binder(param))));
                self.body(target);
                self.line();
                self.expr(scope);
            }
            ExprKind::Jump(join, args) => {
                put!(self, "jump {join}");
                self.operands('(', args, ')');
            }
            ExprKind::Raise(exn, raising) => {
                put!(self, "{}", if *raising == Raising::Anew { "raise" } else { "reraise" });
                self.operands('(', [&**exn], ')');
            }
            ExprKind::Handle { body, exn, handler } => {
                put!(self, "try");
                self.body(body);
                self.line();
                put!(self, "handle {} =>", program.var_name(*exn));
                self.body(handler);
            }
        }
    }
}

/// Whether the expression is laid out on lines of its own.
fn is_block(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Lambda(..) | Case { .. } | Switch { .. } | Let(..) | LetJoin { .. } | Handle { .. })
}
