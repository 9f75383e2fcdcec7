//! How values move unchanged through a first-order program.
//!
//! Every variable, function result, field of a constructor and global is a numbered place. A field is
//! one place for all objects of its type. So is an element of a sequence, for a pass that asks.

use super::exposed_types;
use crate::*;
use cranelift_entity::{EntityRef, SecondaryMap};

#[derive(Clone, Copy, Debug)]
pub enum Source {
    Place(usize),
    Const(Const),
}

pub struct Places {
    first_var: SecondaryMap<Func, usize>,
    first_result: SecondaryMap<Func, usize>,
    /// By constructor.
    first_field: SecondaryMap<Type, Vec<usize>>,
    pub count: usize,
}

impl Places {
    pub fn new(program: &Program) -> Self {
        let mut count = program.globals.len();
        let mut take = |places: usize| {
            count += places;
            count - places
        };
        let (mut first_var, mut first_result, mut first_field) =
            (SecondaryMap::new(), SecondaryMap::new(), SecondaryMap::new());
        for (func, function) in program.live_functions() {
            (first_var[func], first_result[func]) = (take(function.vars.len()), take(function.returns.len()));
        }
        for (ty, def) in program.types.iter() {
            if let TypeDef::Data(data) = def {
                first_field[ty] = data.constructors.iter().map(|con| take(con.fields.len())).collect();
            }
        }
        Places { first_var, first_result, first_field, count }
    }

    /// Also has places for the elements of the sequences that only loads, stores and copies can reach. A constant
    /// sequence has elements that nothing stored, so its type is not among them.
    pub fn with_elements(program: &Program) -> Self {
        let (mut places, mut hidden) = (Places::new(program), exposed_types(program));
        hidden.extend(program.constants.packed_types());
        for (ty, def) in program.types.iter() {
            if let TypeDef::Sequence(fields) = def
                && !hidden.contains(&ty)
            {
                places.first_field[ty] = vec![places.count];
                places.count += fields.len();
            }
        }
        places
    }

    /// Whether the fields of this type have places.
    pub fn has_fields(&self, ty: Type) -> bool {
        !self.first_field[ty].is_empty()
    }

    pub fn global(&self, global: Global) -> usize {
        global.index()
    }

    pub fn var(&self, func: Func, var: Var) -> usize {
        self.first_var[func] + var.index()
    }

    pub fn result(&self, func: Func, index: usize) -> usize {
        self.first_result[func] + index
    }

    pub fn field(&self, ty: Type, con: u32, field: usize) -> usize {
        self.first_field[ty][con as usize] + field
    }

    pub fn source(&self, func: Func, operand: Operand) -> Source {
        match operand {
            Operand::Var(var) => Source::Place(self.var(func, var)),
            Operand::Const(constant) => Source::Const(constant),
        }
    }

    /// Calls `flow` with each source and the place that it can go to. Results of other instructions
    /// than those that move values, and the parameters of handlers, get nothing.
    pub fn for_each_flow(&self, program: &Program, mut flow: impl FnMut(Source, usize)) {
        for (func, function) in program.live_functions() {
            for data in function.blocks.values() {
                self.for_each_flow_in(program, func, data, &mut flow);
            }
        }
    }

    /// The same for one block.
    pub fn for_each_flow_in(
        &self,
        program: &Program,
        func: Func,
        data: &BlockData,
        flow: &mut impl FnMut(Source, usize),
    ) {
        data.insts.iter().for_each(|inst| self.inst(program, func, inst, flow));
        self.terminator(program, func, &data.terminator, flow);
    }

    fn inst(&self, program: &Program, func: Func, inst: &Inst, flow: &mut impl FnMut(Source, usize)) {
        let function = &program.functions[func];
        let arg = |index: usize| self.source(func, inst.args[index]);
        let field_of = |con, field: u32| {
            self.field(function.type_of(inst.args[0], &program.constants), con, field as usize)
        };
        let has_elements = || self.has_fields(function.type_of(inst.args[0], &program.constants));
        match (inst.op, inst.result) {
            (Op::Copy, Some(result)) => flow(arg(0), self.var(func, result)),
            (Op::Construct(con), Some(result)) => {
                (0..inst.args.len())
                    .for_each(|field| flow(arg(field), self.field(function.vars[result], con, field)));
            }
            (Op::Select { con, field }, Some(result)) => {
                flow(Source::Place(field_of(con, field)), self.var(func, result))
            }
            (Op::Load(field), Some(result)) => {
                flow(Source::Place(field_of(0, field)), self.var(func, result))
            }
            (Op::Store(field), _) => flow(arg(1), field_of(0, field)),
            (Op::LoadElement(field), Some(result)) if has_elements() => {
                flow(Source::Place(field_of(0, field)), self.var(func, result))
            }
            (Op::StoreElement(field), _) if has_elements() => flow(arg(2), field_of(0, field)),
            (Op::GetGlobal(global), Some(result)) => {
                flow(Source::Place(self.global(global)), self.var(func, result))
            }
            (Op::SetGlobal(global), _) => flow(arg(0), self.global(global)),
            _ => {}
        }
    }

    fn terminator(
        &self,
        program: &Program,
        func: Func,
        terminator: &Terminator,
        flow: &mut impl FnMut(Source, usize),
    ) {
        let params = |func: Func, block: Block| {
            program.functions[func].blocks[block].params.iter().map(move |&param| self.var(func, param))
        };
        let results = |func: Func| {
            (0..program.functions[func].returns.len()).map(move |index| self.result(func, index))
        };
        let args = terminator.operands().iter().map(|&arg| self.source(func, arg));
        match (terminator, terminator.direct_callee()) {
            (Terminator::Goto(target, _), _) => {
                args.zip(params(func, *target)).for_each(|(from, to)| flow(from, to))
            }
            (Terminator::Return(_), _) => args.zip(results(func)).for_each(|(from, to)| flow(from, to)),
            (_, Some(callee)) => {
                args.zip(params(callee, Block::ENTRY)).for_each(|(from, to)| flow(from, to));
                let returned = results(callee).map(Source::Place);
                match *terminator {
                    Terminator::Call { next, .. } => {
                        returned.zip(params(func, next)).for_each(|(from, to)| flow(from, to))
                    }
                    _ => returned.zip(results(func)).for_each(|(from, to)| flow(from, to)),
                }
            }
            _ => {}
        }
    }
}

/// The objects among the constants that the code mentions, however deep, fields first.
pub fn constant_objects(program: &Program) -> Vec<(Const, Type, u32, Box<[Const]>)> {
    let operands = program
        .functions
        .values()
        .flat_map(|function| function.blocks.values())
        .flat_map(BlockData::operands);
    let mut pending: Vec<Const> = operands.filter_map(Operand::as_const).collect();
    let mut seen = SecondaryMap::<Const, bool>::new();
    let mut objects = Vec::new();
    while let Some(constant) = pending.pop() {
        if let ConstData { ty, value: ConstValue::Object(con, fields) } = &program.constants[constant]
            && !std::mem::replace(&mut seen[constant], true)
        {
            objects.push((constant, *ty, *con, fields.clone()));
            pending.extend(fields);
        }
    }
    objects.sort_unstable_by_key(|object| object.0);
    objects
}
