//! The checker: single assignment, dominance, and the type of every operand.

mod cell;
mod control;
mod generic;
mod vector;

use crate::analysis::{Dominators, Predecessors};
use crate::*;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

type Checked = Result<(), String>;

/// Says what is wrong with the first faulty function, and shows it.
pub fn check(program: &Program) -> Checked {
    let main = &program.functions[program.main];
    ensure(main.params().is_empty() && main.returns.is_empty(), "main takes or returns values")?;
    let mut checked_constants = FxHashSet::default();
    for (func, function) in program.live_functions() {
        let mut function = function.clone();
        function.sort_blocks();
        let mut checker = Checker { program, function: &function, checked_constants: &mut checked_constants };
        checker.function().map_err(|why| format!("{why}, in{}", print_function(program, func)))?;
    }
    Ok(())
}

fn ensure(holds: bool, otherwise: &str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

fn same_types(found: &[Type], expected: &[Type]) -> Checked {
    if found == expected { Ok(()) } else { Err(format!("found types {found:?} where {expected:?} belong")) }
}

struct Checker<'a> {
    program: &'a Program,
    function: &'a Function,
    checked_constants: &'a mut FxHashSet<Const>,
}

impl Checker<'_> {
    fn function(&mut self) -> Checked {
        let function = self.function;
        let predecessors = Predecessors::new(function);
        ensure(predecessors[Block::ENTRY].is_empty(), "an edge leads to the entry block")?;
        let dominators = Dominators::new(function, &predecessors);
        let mut homes = SecondaryMap::<Var, Option<Block>>::new();
        for (block, data) in &function.blocks {
            let define =
                |homes: &mut SecondaryMap<Var, Option<Block>>, var: Var| match homes[var].replace(block) {
                    Some(_) => Err(format!("{var} is defined twice")),
                    None => Ok(()),
                };
            let in_scope = |homes: &SecondaryMap<Var, Option<Block>>, operands: &[Operand]| {
                let mut vars = operands.iter().filter_map(|operand| operand.as_var());
                match vars.find(|&var| !homes[var].is_some_and(|home| dominators.dominates(home, block))) {
                    Some(var) => Err(format!("{var} is used where its definition does not reach")),
                    None => Ok(()),
                }
            };
            data.params.iter().try_for_each(|&param| define(&mut homes, param))?;
            data.operands().filter_map(Operand::as_const).try_for_each(|constant| self.constant(constant))?;
            ensure(
                cell::holes_lie_on_spines(self.function, &data.insts),
                "a hole lies below a cell of another type",
            )?;
            for inst in &data.insts {
                in_scope(&homes, &inst.args)?;
                self.inst(inst).map_err(|why| format!("{why}: {:?} {:?}", inst.op, inst.args))?;
                inst.result.map_or(Ok(()), |result| define(&mut homes, result))?;
            }
            in_scope(&homes, data.terminator.operands())?;
            self.terminator(&data.terminator).map_err(|why| format!("{why}: {:?}", data.terminator))?;
        }
        ensure(
            vector::stay_clear_of_calls(self.program, function, &predecessors),
            "a vector is live where the runtime may be called",
        )
    }

    fn constant(&mut self, root: Const) -> Checked {
        let Program { constants, types, .. } = self.program;
        let mut pending = vec![root];
        while let Some(constant) = pending.pop() {
            if !self.checked_constants.insert(constant) {
                continue;
            }
            let ty = constants[constant].ty;
            let fits = match (&constants[constant].value, &types[ty]) {
                (ConstValue::Scalar(bits), TypeDef::Int(width) | TypeDef::Real(width)) => {
                    bits >> (width - 1) <= 1
                }
                (ConstValue::IntInf(_), TypeDef::IntInf)
                | (ConstValue::Undefined | ConstValue::Dropped, _) => true,
                (ConstValue::Packed(_), TypeDef::Sequence(fields)) => {
                    matches!(fields[..], [one] if one.is_scalar())
                }
                (ConstValue::Object(con, fields), TypeDef::Data(data)) => {
                    pending.extend(fields);
                    let field_types: Vec<Type> = fields.iter().map(|&field| constants[field].ty).collect();
                    !data.mutable && self.fields(ty, *con)? == field_types
                }
                (ConstValue::Cell(variant, fields), TypeDef::Generic(Generic::Word(_))) => {
                    pending.extend(fields);
                    variant.con < variant.count
                }
                (ConstValue::Term(_), TypeDef::Generic(Generic::Descriptor)) => true,
                (ConstValue::Closure(code), _) => self.captures(*code, ty)?.is_empty(),
                _ => false,
            };
            ensure(fits, "a constant does not fit its type").map_err(|why| format!("{why} {ty}"))?;
        }
        Ok(())
    }

    fn types_of(&self, operands: &[Operand]) -> Vec<Type> {
        operands.iter().map(|&operand| self.function.type_of(operand, &self.program.constants)).collect()
    }

    fn fields(&self, ty: Type, con: u32) -> Result<&[Type], String> {
        let constructor = self.program.types.data(ty).and_then(|data| data.constructors.get(con as usize));
        constructor.map(|con| &con.fields[..]).ok_or_else(|| format!("{ty} has no constructor {con}"))
    }

    fn field(&self, ty: Type, mutable: bool, con: u32, field: u32) -> Result<Type, String> {
        let found = self.fields(ty, con)?.get(field as usize).ok_or("no such field")?;
        ensure(self.program.types.data(ty).is_some_and(|data| data.mutable == mutable), "wrong mutability")?;
        Ok(*found)
    }

    fn element(&self, ty: Type) -> Result<&[Type], String> {
        match &self.program.types[ty] {
            TypeDef::Sequence(fields) => Ok(fields),
            _ => Err(format!("{ty} is not a sequence")),
        }
    }

    /// What closures of type `ty` with this code capture.
    fn captures(&self, code: Func, ty: Type) -> Result<&[Type], String> {
        let function = &self.program.functions[code];
        let (TypeDef::Closure(param, result), Some(captures)) = (&self.program.types[ty], &function.captures)
        else {
            return Err(format!("{code} is not the code of a closure of type {ty}"));
        };
        same_types(&function.param_types().collect::<Vec<_>>(), &[ty, *param])?;
        same_types(&function.returns, &[*result])?;
        Ok(captures)
    }

    fn inst(&self, inst: &Inst) -> Checked {
        const INDEX: Type = Type::I64;
        let args = self.types_of(&inst.args);
        let found = inst.result.map(|var| self.function.vars[var]);
        let result = || found.ok_or("no result");
        let arg = |index: usize| args.get(index).copied().ok_or("too few operands");
        let scalar = |ty: Type| if ty.is_scalar() { Ok(ty) } else { Err("not a scalar") };
        let element =
            |field: u32| Ok::<_, String>(*self.element(arg(0)?)?.get(field as usize).ok_or("no such field")?);
        let (operands, gives) = match inst.op {
            Op::Copy => (vec![result()?], found),
            Op::Scalar(op) => return ensure(scalar_op_fits(op, &args, result()?), "wrong types"),
            Op::IntInf(IntInfOp::IsSmall) => (vec![Type::INT_INF], Some(Type::BOOL)),
            Op::IntInf(IntInfOp::ToSmall) => (vec![Type::INT_INF], Some(Type::I64)),
            Op::IntInf(IntInfOp::FromSmall) => (vec![Type::I64], Some(Type::INT_INF)),
            Op::IntInf(IntInfOp::ToWords) => (vec![Type::INT_INF], Some(Type::WORDS)),
            Op::IntInf(IntInfOp::FromWords) => (vec![Type::WORDS], Some(Type::INT_INF)),
            Op::Construct(con) => (self.fields(result()?, con)?.to_vec(), found),
            Op::Select { con, field } => (vec![arg(0)?], Some(self.field(arg(0)?, false, con, field)?)),
            Op::Load(field) => (vec![arg(0)?], Some(self.field(arg(0)?, true, 0, field)?)),
            Op::Store(field) => (vec![arg(0)?, self.field(arg(0)?, true, 0, field)?], None),
            Op::NewSequence => (vec![INDEX], self.element(result()?).map(|_| found)?),
            Op::Length => (vec![arg(0)?], self.element(arg(0)?).map(|_| Some(INDEX))?),
            Op::LoadElement(field) => (vec![arg(0)?, INDEX], Some(element(field)?)),
            Op::StoreElement(field) => (vec![arg(0)?, INDEX, element(field)?], None),
            Op::CopyElements => {
                (vec![arg(0)?, INDEX, arg(0)?, INDEX, INDEX], self.element(arg(0)?).map(|_| None)?)
            }
            Op::LoadBytes => (vec![Type::BYTES, INDEX], Some(scalar(result()?)?)),
            Op::StoreBytes => (vec![Type::BYTES, INDEX, scalar(arg(2)?)?], None),
            Op::Peek => (vec![Type::I64], Some(scalar(result()?)?)),
            Op::Poke => (vec![Type::I64, scalar(arg(1)?)?], None),
            Op::Identical => (vec![arg(0)?; 2], Some(Type::BOOL)),
            Op::GetGlobal(global) => (vec![], Some(self.program.globals[global].ty)),
            Op::SetGlobal(global) => (vec![self.program.globals[global].ty], None),
            Op::Foreign(foreign) if foreign.moves_frames() => {
                return control::fits(self.program, self.function, inst);
            }
            Op::Cell(_) if self.program.moves_frames => {
                return Err("a cell is changed or freed, though a frame that has it may be resumed".into());
            }
            Op::Foreign(foreign) if foreign.symbol == Foreign::OBJECT_AT => (args.clone(), found),
            Op::Foreign(_) => (args.clone(), found.map(scalar).transpose()?),
            Op::Generic(op) => {
                return ensure(generic::fits(&self.program.types, op, &args, found), "wrong types");
            }
            Op::Cell(op) => return ensure(cell::fits(&self.program.types, op, &args, found), "wrong types"),
            Op::Vector(op) => {
                return ensure(vector::fits(&self.program.types, op, inst, &args, found), "wrong types");
            }
            Op::Count(_) => (vec![Type::I64], None),
            Op::Collect | Op::Rarely | Op::Raised => (vec![], None),
            Op::Closure(code) => (self.captures(code, result()?)?.to_vec(), found),
            Op::Capture { code, index } => (
                vec![arg(0)?],
                Some(*self.captures(code, arg(0)?)?.get(index as usize).ok_or("no such capture")?),
            ),
        };
        same_types(&args, &operands)?;
        same_types(found.as_slice(), gives.as_slice())
    }

    fn params(&self, block: Block) -> Vec<Type> {
        self.types_of(&self.function.blocks[block].param_operands())
    }

    /// Checks a call's arguments, and gives the types of its results.
    fn results(&self, callee: Callee, args: &[Type]) -> Result<Vec<Type>, String> {
        match callee {
            Callee::Direct(func) => {
                let function = &self.program.functions[func];
                ensure(!function.is_removed(), "the callee was removed")?;
                same_types(args, &function.param_types().collect::<Vec<_>>())?;
                Ok(function.returns.clone())
            }
            Callee::Closure(_) => match args.first().map(|&ty| &self.program.types[ty]) {
                Some(&TypeDef::Closure(param, result)) => {
                    same_types(&args[1..], &[param]).map(|()| vec![result])
                }
                _ => Err("the callee is not a closure".into()),
            },
        }
    }

    fn terminator(&self, terminator: &Terminator) -> Checked {
        let operands = self.types_of(terminator.operands());
        match terminator {
            Terminator::Goto(target, _) => same_types(&operands, &self.params(*target)),
            Terminator::Switch { arms, .. } => {
                let fits = |key: u64| match &self.program.types[operands[0]] {
                    TypeDef::Int(bits) => key >> (bits - 1) <= 1,
                    TypeDef::Data(data) => key < data.constructors.len() as u64,
                    _ => false,
                };
                let mut keys = FxHashSet::default();
                ensure(
                    arms.iter().all(|&(key, _)| fits(key) && keys.insert(key)),
                    "a wrong or repeated key",
                )?;
                terminator.successors().try_for_each(|target| same_types(&self.params(target), &[]))
            }
            Terminator::Call { callee, next, handler, .. } => {
                same_types(&self.params(*next), &self.results(*callee, &operands)?)?;
                handler.map_or(Ok(()), |handler| same_types(&self.params(handler), &[self.program.exn]))
            }
            Terminator::TailCall { callee, .. } => {
                same_types(&self.results(*callee, &operands)?, &self.function.returns)
            }
            Terminator::Return(_) => same_types(&operands, &self.function.returns),
            Terminator::Raise(..) => same_types(&operands, &[self.program.exn]),
            Terminator::Unreachable => Ok(()),
        }
    }
}

fn scalar_op_fits(op: ScalarOp, args: &[Type], result: Type) -> bool {
    use ScalarOp::*;
    if args.len() != op.arity() {
        return false;
    }
    let is_int = |ty: Type| ty.int_bits().is_some();
    let is_real = |ty: Type| ty == Type::F32 || ty == Type::F64;
    let first = args[0];
    let uniform =
        args.iter().all(|&ty| ty == first) && result == if op.is_test() { Type::BOOL } else { first };
    match op {
        ShiftLeft | ShiftRight | UnsignedShiftRight => is_int(first) && is_int(args[1]) && result == first,
        Resize | UnsignedResize => is_int(first) && is_int(result),
        RealResize => is_real(first) && is_real(result),
        IntToReal => first == Type::I64 && is_real(result),
        RealToInt => is_real(first) && result == Type::I64,
        Bitcast => {
            matches!((first.min(result), first.max(result)), (Type::I32, Type::F32) | (Type::I64, Type::F64))
        }
        RealAdd | RealSub | RealMul | RealDiv | RealMulAdd | RealNeg | RealAbs | RealSqrt | RealCopySign
        | RealFloor | RealCeil | RealTrunc | RealRound | RealEq | RealLess | RealLessEq => {
            is_real(first) && uniform
        }
        _ => is_int(first) && uniform,
    }
}
