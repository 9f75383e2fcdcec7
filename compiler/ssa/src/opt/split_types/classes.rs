//! Finds which values can meet, by unification as in chapter 2 of Mossin's thesis.
//!
//! Each tuple, datatype, ref and sequence is in a class, and a class has a class for each field. Two values that can
//! flow to one place, or are compared, are in the same class, and so are their like fields.
//!
//! Types that contain each other form a *family*, and a class stands for a whole family: a tree, the list of its
//! children and the trees in that list are one class. Otherwise each level of a literal would get a type.

use crate::*;
use bareml_core::Classes;
use cranelift_entity::{EntityRef, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(u32);
entity_impl!(Class, "class");

/// Of a constructor, or with `con` 0, of a sequence's element.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Field {
    pub owner: Type,
    pub con: u32,
    pub index: u32,
}

#[derive(Clone, Default)]
pub struct FunctionClasses {
    pub vars: Vec<Option<Class>>,
    pub results: Vec<Option<Class>>,
    /// For each operand that is a constant, in order.
    pub constants: Vec<Option<Class>>,
}

/// A value whose type cannot be split has no class.
#[derive(Default)]
pub struct Meetings {
    pub classes: Classes<Class, Field, ()>,
    pub functions: SecondaryMap<Func, FunctionClasses>,
    pub globals: SecondaryMap<Global, Option<Class>>,
    /// A constant with fields has one class for all its uses, so that it is still stored once.
    pub objects: FxHashMap<Const, Class>,
    /// For each type, the class of its family that keeps the old types. This also tells the families apart.
    home: SecondaryMap<Type, Option<Class>>,
    /// The types whose values are all in their home class.
    whole: SecondaryMap<Type, bool>,
    /// The types whose home class has the home classes for its fields.
    exposed: SecondaryMap<Type, bool>,
}

type ClassList = SmallVec<[Option<Class>; 6]>;

impl Meetings {
    /// Blocks must be sorted.
    pub fn find(program: &Program, objects: &[(Const, Type, u32, Box<[Const]>)]) -> Meetings {
        let mut this = Meetings::default();
        this.find_families(program);
        // Any handler may see any raise, and what goes into shared code may come out of it anywhere.
        this.whole[program.exn] = true;
        for ty in program.types.packed() {
            this.whole[ty] = true;
            this.expose(&program.types, ty);
        }
        for (global, data) in &program.globals {
            this.globals[global] = this.fresh(data.ty);
        }
        for (object, ty, con, fields) in objects.iter().filter(|object| !object.3.is_empty()) {
            let class = this.fresh(*ty);
            this.objects.extend(class.map(|class| (*object, class)));
            for (index, &field) in (0..).zip(fields) {
                let value = this.constant(&program.constants, field);
                this.connect(&program.types, class, Field { owner: *ty, con: *con, index }, value);
            }
        }
        for (func, function) in program.live_functions() {
            this.functions[func].vars = function.vars.values().map(|&ty| this.fresh(ty)).collect();
            this.functions[func].results = function.returns.iter().map(|&ty| this.fresh(ty)).collect();
        }
        for (func, function) in program.live_functions() {
            for data in function.blocks.values() {
                data.insts.iter().for_each(|inst| this.inst(program, func, inst));
                this.terminator(program, func, &data.terminator);
            }
        }
        this
    }

    pub fn can_split(&self, ty: Type) -> bool {
        self.home[ty].is_some()
    }

    /// `class` must be a root.
    pub fn keeps_type(&mut self, ty: Type, class: Class) -> bool {
        self.home[ty].is_some_and(|home| self.classes.find(home) == class)
    }

    fn find_families(&mut self, program: &Program) {
        // `exn` is never split, so it need not tie the types that it holds to those that hold it.
        let inner =
            |def: &TypeDef| def.field_types().filter(|&ty| ty != program.exn).map(Type::index).collect();
        let edges = Vec::from_iter(program.types.iter().map(|(_, def)| inner(def)));
        for family in graph::components(&edges, 0..edges.len()) {
            let home = self.classes.add();
            for ty in family.into_iter().map(Type::new).filter(|&ty| ty != Type::UNIT) {
                if let TypeDef::Data(_) | TypeDef::Sequence(_) = program.types[ty] {
                    self.home[ty] = Some(home);
                }
            }
        }
    }

    fn fresh(&mut self, ty: Type) -> Option<Class> {
        let home = self.home[ty]?;
        Some(if self.whole[ty] { home } else { self.classes.add() })
    }

    /// The class of one use of a constant. `nil`, say, is in so many that it would join every list.
    fn constant(&mut self, constants: &Constants, constant: Const) -> Option<Class> {
        match &constants[constant] {
            ConstData { ty, value: ConstValue::Packed(_) } => self.home[*ty],
            ConstData { ty, value: ConstValue::Object(_, fields) } if !fields.is_empty() => {
                self.home[*ty].map(|_| self.objects[&constant])
            }
            ConstData { ty, .. } => self.fresh(*ty),
        }
    }

    fn operands(&mut self, program: &Program, func: Func, operands: &[Operand]) -> ClassList {
        let class = |operand: &Operand| match *operand {
            Operand::Var(var) => self.functions[func].vars[var.index()],
            Operand::Const(constant) => {
                let class = self.constant(&program.constants, constant);
                self.functions[func].constants.push(class);
                class
            }
        };
        operands.iter().map(class).collect()
    }

    fn unify(&mut self, a: Option<Class>, b: Option<Class>) {
        a.zip(b).into_iter().for_each(|(a, b)| self.classes.unify(a, b));
    }

    /// Records that `value` is that field of `whole`.
    fn connect(&mut self, types: &Types, whole: Option<Class>, field: Field, value: Option<Class>) {
        let (Some(whole), Some(value)) = (whole, value) else { return };
        self.classes.set_part(whole, field, value);
        if self.home[types.fields(field.owner, field.con)[field.index as usize]] == self.home[field.owner] {
            self.classes.unify(whole, value);
        }
    }

    /// Has the values in a type's home class keep their types, however deep.
    fn expose(&mut self, types: &Types, root: Type) {
        let mut pending = vec![root];
        while let Some(owner) = pending.pop() {
            if std::mem::replace(&mut self.exposed[owner], true) {
                continue;
            }
            for (con, fields) in (0..).zip(types[owner].field_lists()) {
                for (index, &ty) in (0..).zip(fields) {
                    self.connect(types, self.home[owner], Field { owner, con, index }, self.home[ty]);
                    pending.push(ty);
                }
            }
        }
    }

    fn inst(&mut self, program: &Program, func: Func, inst: &Inst) {
        let (function, types) = (&program.functions[func], &program.types);
        let args = self.operands(program, func, &inst.args);
        let result = inst.result.and_then(|var| self.functions[func].vars[var.index()]);
        let type_of = |operand| function.type_of(operand, &program.constants);
        let field = |con, index| Field { owner: type_of(inst.args[0]), con, index };
        match (inst.op, inst.result) {
            (Op::Copy, _) => self.unify(result, args[0]),
            (Op::Construct(con), Some(var)) => {
                for (index, arg) in (0..).zip(args) {
                    self.connect(types, result, Field { owner: function.vars[var], con, index }, arg);
                }
            }
            (Op::Select { con, field: index }, _) => self.connect(types, args[0], field(con, index), result),
            (Op::Load(index) | Op::LoadElement(index), _) => {
                self.connect(types, args[0], field(0, index), result)
            }
            (Op::Store(index), _) => self.connect(types, args[0], field(0, index), args[1]),
            (Op::StoreElement(index), _) => self.connect(types, args[0], field(0, index), args[2]),
            (Op::CopyElements, _) => self.unify(args[0], args[2]),
            (Op::Identical, _) => self.unify(args[0], args[1]),
            (Op::GetGlobal(global), _) => self.unify(self.globals[global], result),
            (Op::SetGlobal(global), _) => self.unify(self.globals[global], args[0]),
            (Op::NewSequence | Op::Length, _) => {}
            _ => {
                let operands = inst.args.iter().copied().chain(inst.result.map(Operand::Var));
                for (operand, class) in operands.zip(args.into_iter().chain([result])) {
                    if class.is_some() {
                        self.expose(types, type_of(operand));
                        self.unify(self.home[type_of(operand)], class);
                    }
                }
            }
        }
    }

    fn params(&self, program: &Program, func: Func, block: Block) -> ClassList {
        let params = &program.functions[func].blocks[block].params;
        params.iter().map(|param| self.functions[func].vars[param.index()]).collect()
    }

    fn unify_all(&mut self, a: ClassList, b: ClassList) {
        a.into_iter().zip(b).for_each(|(a, b)| self.unify(a, b));
    }

    fn terminator(&mut self, program: &Program, func: Func, terminator: &Terminator) {
        let args = self.operands(program, func, terminator.operands());
        let results = |this: &Self, func: Func| ClassList::from_slice(&this.functions[func].results);
        match (terminator, terminator.direct_callee()) {
            (Terminator::Goto(target, _), _) => self.unify_all(args, self.params(program, func, *target)),
            (Terminator::Return(_), _) => self.unify_all(args, results(self, func)),
            (_, Some(callee)) => {
                self.unify_all(args, self.params(program, callee, Block::ENTRY));
                let receivers = match *terminator {
                    Terminator::Call { next, .. } => self.params(program, func, next),
                    _ => results(self, func),
                };
                self.unify_all(receivers, results(self, callee));
            }
            _ => {}
        }
    }
}
