//! Writing small SSA programs by hand, and running them.

use crate::machines::{HOST, Machine, OTHER};
use bareml_codegen::{Cpu, Emit, Options, compile};
use bareml_ssa::*;
use std::path::Path;
use std::process::{Command, Output};

pub struct Builder {
    pub program: Program,
    /// `int list`, whose constructor 1 is the cell.
    pub list: Type,
    pub func: Func,
    pub block: Block,
    /// So far. One that fails makes its number the exit status.
    expectations: i64,
}

impl Builder {
    /// Starts in `main`. Exceptions are lists.
    pub fn new() -> Builder {
        let mut types = Types::default();
        let list = types.declare(TypeDef::IntInf);
        *types.redefine(list) = datatype([vec![], vec![Type::I64, list]]);
        let (constants, globals, functions) = Default::default();
        let main = Func::from_u32(0);
        let program = Program {
            types,
            constants,
            globals,
            functions,
            main,
            exn: list,
            rounding_varies: false,
            moves_frames: false,
            origins: Origins::default(),
        };
        let mut builder = Builder { program, list, func: main, block: Block::ENTRY, expectations: 0 };
        builder.declare(&[], &[]);
        builder
    }

    pub fn declare(&mut self, params: &[Type], returns: &[Type]) -> Func {
        let mut function = Function { returns: returns.to_vec(), ..Function::default() };
        function.add_block(params.iter().copied());
        self.program.functions.push(function)
    }

    /// Writes a function's body, given its parameters, and comes back to the current block.
    pub fn define(&mut self, func: Func, body: impl FnOnce(&mut Builder, &[Operand])) {
        let outer = (self.func, self.block);
        self.func = func;
        let params = self.enter(Block::ENTRY);
        body(self, &params);
        (self.func, self.block) = outer;
    }

    fn function(&mut self) -> &mut Function {
        &mut self.program.functions[self.func]
    }

    pub fn new_block(&mut self, params: &[Type]) -> Block {
        self.function().add_block(params.iter().copied())
    }

    /// Returns the block's parameters.
    pub fn enter(&mut self, block: Block) -> Vec<Operand> {
        self.block = block;
        self.function().blocks[block].params.iter().map(|&param| Operand::Var(param)).collect()
    }

    pub fn end(&mut self, terminator: Terminator) {
        let block = self.block;
        self.function().blocks[block].terminator = terminator;
    }

    pub fn scalar(&mut self, ty: Type, value: i64) -> Operand {
        Operand::Const(self.program.constants.scalar(ty, value as u64))
    }

    pub fn int(&mut self, value: i64) -> Operand {
        self.scalar(Type::I64, value)
    }

    pub fn emit(&mut self, result: Option<Var>, op: Op, args: &[Operand]) {
        let block = self.block;
        self.function().blocks[block].insts.push(Inst {
            result,
            op,
            args: args.into(),
            span: Default::default(),
        });
    }

    pub fn value(&mut self, ty: Type, op: Op, args: &[Operand]) -> Operand {
        let result = self.function().vars.push(ty);
        self.emit(Some(result), op, args);
        Operand::Var(result)
    }

    pub fn plus(&mut self, value: Operand, amount: i64) -> Operand {
        let amount = self.int(amount);
        self.value(Type::I64, Op::Scalar(ScalarOp::Add), &[value, amount])
    }

    pub fn nil(&mut self) -> Operand {
        self.value(self.list, Op::Construct(0), &[])
    }

    pub fn cons(&mut self, head: Operand, tail: Operand) -> Operand {
        self.value(self.list, Op::Construct(1), &[head, tail])
    }

    pub fn singleton(&mut self, head: Operand) -> Operand {
        let nil = self.nil();
        self.cons(head, nil)
    }

    pub fn head(&mut self, list: Operand) -> Operand {
        self.value(Type::I64, Op::Select { con: 1, field: 0 }, &[list])
    }

    /// Goes on after the call, with its results.
    pub fn call(&mut self, func: Func, args: &[Operand], handler: Option<Block>) -> Vec<Operand> {
        let next = self.new_block(&self.program.functions[func].returns.clone());
        self.end(Terminator::Call { callee: Callee::Direct(func), args: args.into(), next, handler });
        self.enter(next)
    }

    /// Writes a block for when `value` is `key`, and goes on in the block for when it is not.
    pub fn when(&mut self, value: Operand, key: u64, then: impl FnOnce(&mut Builder)) {
        let (equal, different) = (self.new_block(&[]), self.new_block(&[]));
        self.end(Terminator::Switch { on: value, arms: vec![(key, equal)], default: Some(different) });
        self.enter(equal);
        then(self);
        self.enter(different);
    }

    pub fn expect(&mut self, value: Operand, expected: i64) {
        let expected =
            self.scalar(self.program.functions[self.func].type_of(value, &self.program.constants), expected);
        let same = self.value(Type::BOOL, Op::Identical, &[value, expected]);
        self.expectations += 1;
        let status = self.scalar(Type::I32, self.expectations.min(255));
        self.when(same, 0, |b| {
            b.emit(None, Op::Foreign(Foreign { symbol: "exit".into(), pure: false }), &[status])
        });
    }

    /// Ends `main`, and runs the program on both targets, with and without collector stress.
    pub fn run(self) {
        self.run_expecting(|_, output| output.status.success());
    }

    /// `is_right` is given the setting of `BAREML_GC_STRESS`.
    pub fn run_expecting(mut self, is_right: impl Fn(&str, &Output) -> bool) {
        self.end(Terminator::Return(Operands::new()));
        let folder = tempfile::tempdir().unwrap();
        let (object, executable) = (folder.path().join("test.o"), folder.path().join("test"));
        for (machine, optimize) in [(HOST, false), (HOST, true), (OTHER, true)] {
            let options = Options {
                mlton_options: None,
                c_definitions: Vec::new(),
                target: machine.triple.parse().unwrap(),
                optimize,
                polish: optimize,
                verify: true,
                cpu: Cpu::Baseline,
                emit: Emit::Object,
                folder: ".".into(),
            };
            let [first, second] = [(); 2].map(|()| compile(&self.program, &options).unwrap());
            assert!(first == second, "two objects for {} differ", machine.cpu);
            std::fs::write(&object, first).unwrap();
            let mut linker = machine.tool("gcc");
            linker
                .arg(&object)
                .args(link_flags(machine, folder.path()).split_whitespace())
                .arg("-o")
                .arg(&executable);
            let linked = linker
                .arg(if machine == HOST { "-Wl,--fatal-warnings" } else { "-static" })
                .output()
                .unwrap();
            assert!(linked.status.success(), "{}", String::from_utf8_lossy(&linked.stderr));
            for stress in ["0", "1", "7"] {
                let output = machine.command(&executable).env("BAREML_GC_STRESS", stress).output().unwrap();
                assert!(
                    is_right(stress, &output),
                    "{output:?} on {} with stress {stress} and optimize {optimize}",
                    machine.cpu
                );
            }
        }
    }
}

fn link_flags(machine: Machine, data_folder: &Path) -> String {
    let mut bareml = Command::new(env!("CARGO_BIN_EXE_bareml"));
    let printed = bareml
        .args(["link-flags", "--target", machine.triple])
        .env("XDG_DATA_HOME", data_folder)
        .output()
        .unwrap();
    assert!(printed.status.success(), "{}", String::from_utf8_lossy(&printed.stderr));
    String::from_utf8(printed.stdout).unwrap()
}

pub fn datatype(constructors: impl IntoIterator<Item = Vec<Type>>) -> TypeDef {
    let constructors =
        constructors.into_iter().map(|fields| Constructor { name: "C".into(), fields }).collect();
    TypeDef::Data(Data { name: "t".into(), constructors, mutable: false })
}
