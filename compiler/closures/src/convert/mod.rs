//! `convert`: from Core to SSA, in which every function is closed.
//!
//! ```text
//! fun outer n = let fun add a b = a + b + n in (add 1 2, add 3) end
//! ```
//!
//! becomes
//!
//! ```text
//! outer (n)          = env = (n);  sum = add (env, 1, 2);  return (sum, closure partial [env, 3])
//! add (env, a, b)    = return a + b + #0 env
//! partial (self, b)  = add (capture 0 self, capture 1 self, b)
//! ```
//!
//! - A top-level value is a global, so nothing captures it here: see `capture_globals`.
//! - A named function is never a value. It takes all its curried arguments at once, and first, if it
//!   has free variables, a tuple of them: its environment. Where it is used as a value or given too
//!   few arguments, a closure is written that calls it.
//! - A datatype with only constant constructors is an integer, and `exn` is a datatype.
//!
//! It assumes that `specialize` has run, and that `derive` and `represent` have too if the program needs them: no
//! inspection or record update is left, and a type variable occurs only inside a `TypeKind::Shared`.

mod equality;
mod expression;
mod function;
mod generic;
mod list;
mod primitive;
mod scopes;
mod terms;
mod types;

use bareml_core::{self as core, Dec, Expr, ExprKind};
use bareml_ssa::*;
use bareml_syntax::{Span, Symbol};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use function::KnownFunction;
use rustc_hash::FxHashMap;
use scopes::{Name, Scopes};
use std::rc::Rc;
use types::TypeConverter;

/// Top-level code is cut into functions of about this many blocks, since register allocation is
/// quadratic in the values that are live across calls.
const INITIALISER_BLOCKS: usize = 200;

/// What a Core variable stands for.
#[derive(Clone, Default)]
enum Binding {
    #[default]
    Unbound,
    Local(Operand),
    /// A record that is only selected from, and so is never built.
    Fields(Operands),
    Global(Global),
    Function(Rc<KnownFunction>),
}

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
enum Destination {
    Return,
    /// To a block of one parameter.
    Block(Block),
}

struct Converter<'a> {
    vars: &'a PrimaryMap<core::Var, core::VarInfo>,
    origins: &'a Origins,
    scopes: Scopes,
    types: TypeConverter<'a>,
    constants: Constants,
    globals: PrimaryMap<Global, GlobalData>,
    functions: PrimaryMap<Func, Function>,
    bindings: SecondaryMap<core::Var, Binding>,
    /// The environments and exception stamps in scope.
    hidden: FxHashMap<Name, Operand>,
    joins: FxHashMap<core::Join, Block>,
    code: Builder,
    handler: Option<Block>,
    stamp_counter: Global,
    exn_name: Option<Func>,
    equalities: equality::Equalities,
}

/// Converts a program that has been specialized.
pub fn convert(program: core::Program, origins: Origins) -> Program {
    let scopes = Scopes::analyse(&program);
    let mut globals = PrimaryMap::new();
    let mut converter = Converter {
        vars: &program.vars,
        origins: &origins,
        types: TypeConverter::new(program.types, &program.exceptions, |con| scopes.is_generative(con)),
        scopes,
        constants: Constants::default(),
        stamp_counter: globals.push(GlobalData {
            name: "exception_stamp".into(),
            ty: Type::I64,
            mutable: true,
            of_library: true,
            view: None,
        }),
        globals,
        functions: PrimaryMap::new(),
        bindings: SecondaryMap::new(),
        hidden: FxHashMap::default(),
        joins: FxHashMap::default(),
        code: initialiser(),
        handler: None,
        exn_name: None,
        equalities: Default::default(),
    };
    let initialisers = converter.top_level(&program.decs, program.on_exit);
    let main = converter.main(&initialisers, program.on_uncaught);
    converter.write_exn_name();
    converter.write_equalities();
    let Converter { types, constants, globals, functions, .. } = converter;
    let sets_rounding = |inst: &Inst| matches!(inst.op, Op::Foreign(foreign) if foreign.sets_rounding_mode());
    let rounding_varies = functions.values().flat_map(Function::insts).any(sets_rounding);
    let moves_frames = functions.values().any(Function::is_pinned);
    Program {
        exn: types.exn,
        types: types.target,
        constants,
        globals,
        functions,
        main,
        rounding_varies,
        moves_frames,
        origins,
    }
}

fn initialiser() -> Builder {
    Builder::new("toplevel".into(), Span::NONE, [], vec![])
}

impl Converter<'_> {
    fn top_level(&mut self, decs: &[Dec], on_exit: core::Var) -> Vec<Func> {
        let mut initialisers = Vec::new();
        let unit = self.unit();
        let first_stamp = self.int(Type::I64, 0);
        self.code.effect(Op::SetGlobal(self.stamp_counter), &[first_stamp]);
        for dec in decs {
            match dec {
                Dec::Val { var, value, .. } => self.global(*var, value),
                _ => self.dec(dec),
            }
            if self.code.function.blocks.len() > INITIALISER_BLOCKS {
                initialisers.push(self.end_initialiser());
            }
        }
        self.call_hook(on_exit, unit);
        initialisers.push(self.end_initialiser());
        initialisers
    }

    fn global(&mut self, var: core::Var, value: &Expr) {
        let operand = self.value(value);
        self.bindings[var] = if let Operand::Const(_) = operand {
            Binding::Local(operand)
        } else {
            let data = GlobalData {
                name: self.vars[var].name,
                ty: self.type_of(operand),
                mutable: false,
                of_library: self.origins.is_in_library(value.span),
                view: None,
            };
            let global = self.globals.push(data);
            self.code.effect(Op::SetGlobal(global), &[operand]);
            Binding::Global(global)
        };
    }

    fn end_initialiser(&mut self) -> Func {
        self.code.finish(Terminator::Return(Operands::new()));
        self.functions.push(std::mem::replace(&mut self.code, initialiser()).function)
    }

    fn call_hook(&mut self, hook: core::Var, arg: Operand) {
        let function =
            Expr { kind: ExprKind::Var(hook, [].into()), ty: self.vars[hook].ty, span: Span::NONE };
        let closure = self.value(&function);
        self.code.call(Type::UNIT, Callee::Closure(None), &[closure, arg], self.handler);
    }

    fn main(&mut self, initialisers: &[Func], on_uncaught: core::Var) -> Func {
        self.code = Builder::new("main".into(), Span::NONE, [], vec![]);
        let uncaught = self.code.function.add_block([self.types.exn]);
        for &initialiser in initialisers {
            let next = self.code.function.add_block([]);
            let callee = Callee::Direct(initialiser);
            self.code.finish(Terminator::Call {
                callee,
                args: Operands::new(),
                next,
                handler: Some(uncaught),
            });
            self.code.block = next;
        }
        self.code.finish(Terminator::Return(Operands::new()));

        // The program ends in failure even if reporting the exception raises another.
        let give_up = self.code.function.add_block([self.types.exn]);
        (self.code.block, self.handler) = (uncaught, Some(give_up));
        self.call_hook(on_uncaught, self.code.param(uncaught, 0));
        self.code.goto(give_up, &[self.code.param(uncaught, 0)]);
        self.code.block = give_up;
        let status = self.int(Type::I32, 1);
        self.code.effect(Op::Foreign(Foreign { symbol: "bareml_exit".into(), pure: false }), &[status]);
        self.functions.push(std::mem::take(&mut self.code.function))
    }

    /// Writes `func` with `body`, and returns to the function that was being written.
    fn define(&mut self, func: Func, code: Builder, body: impl FnOnce(&mut Self)) {
        let outer = (std::mem::replace(&mut self.code, code), self.handler.take());
        body(self);
        self.functions[func] = std::mem::replace(&mut self.code, outer.0).function;
        self.handler = outer.1;
    }

    /// A function to be defined later.
    fn declare(&mut self) -> Func {
        self.functions.push(Function::default())
    }

    /// A name for an anonymous function inside the current one.
    fn inner_name(&self) -> Symbol {
        let outer = self.code.function.name;
        if outer.ends_with(".fn") { outer } else { format!("{outer}.fn").into() }
    }

    fn type_of(&self, operand: Operand) -> Type {
        self.code.function.type_of(operand, &self.constants)
    }

    fn types_of(&self, operands: &[Operand]) -> Vec<Type> {
        operands.iter().map(|&operand| self.type_of(operand)).collect()
    }

    fn int(&mut self, ty: Type, bits: u64) -> Operand {
        self.constants.scalar(ty, bits).into()
    }

    fn unit(&mut self) -> Operand {
        self.constants.unit().into()
    }

    /// Builds an object, at compile time if its fields are constants that hold no closure.
    fn construct(&mut self, ty: Type, con: u32, fields: &[Operand]) -> Operand {
        let constant = fields.iter().map(|field| field.as_const()).collect::<Option<Box<[Const]>>>();
        match constant {
            Some(fields) if fields.is_empty() || self.types.is_first_order(ty) => {
                self.constants.intern(ty, ConstValue::Object(con, fields)).into()
            }
            _ => self.code.value(ty, Op::Construct(con), fields),
        }
    }

    fn select(&mut self, object: Operand, con: u32, field: usize) -> Operand {
        let ty = self.types.target.fields(self.type_of(object), con)[field];
        self.code.value(ty, Op::Select { con, field: field as u32 }, &[object])
    }

    /// The fields of an object from the one at `first`.
    fn select_all(&mut self, object: Operand, con: u32, first: usize) -> Operands {
        let count = self.types.target.fields(self.type_of(object), con).len();
        (first..count).map(|field| self.select(object, con, field)).collect()
    }
}
