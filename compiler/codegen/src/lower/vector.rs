//! Operations on vectors.
//!
//! An SSA vector has no type of lane, and Cranelift's has. So each is held as sixteen bytes, and cast to what an
//! operation wants, which costs no instruction.

use super::memory::{Location, Region};
use super::{Lowering, WORD};
use bareml_abi::ELEMENTS_OFFSET;
use bareml_ssa::{Operand, ScalarOp, Type, VECTOR_BITS, VectorOp};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, ConstantData, Endianness, InstBuilder, MemFlagsData, Value, types};

pub const BYTES: ir::Type = types::I8X16;

fn lanes_of(lane: ir::Type) -> ir::Type {
    lane.by(VECTOR_BITS / lane.bits()).expect("a scalar divides a vector")
}

fn ints(bits: u32) -> ir::Type {
    lanes_of(ir::Type::int(bits as u16).expect("the checker knows the widths of lanes"))
}

impl Lowering<'_> {
    pub(super) fn vector(&mut self, op: VectorOp, args: &[Operand], result: Type) -> Option<Value> {
        use VectorOp::*;
        let value = match op {
            Load => {
                let location = self.elements(args);
                self.load(location, BYTES)
            }
            Store => {
                let (location, value) = (self.elements(args), self.operand(args[4]));
                self.store(location, value);
                return None;
            }
            Splat => {
                let scalar = self.operand(args[0]);
                let ty = lanes_of(self.value_type(scalar));
                self.builder.ins().splat(ty, scalar)
            }
            Ramp => self.ramp(args[0]),
            Each(op, bits) => self.each(op, bits, args),
            Min(bits) | Max(bits) | UnsignedMin(bits) | UnsignedMax(bits) => {
                let [a, b] = self.vectors(args, ints(bits));
                match op {
                    Min(_) => self.builder.ins().smin(a, b),
                    Max(_) => self.builder.ins().smax(a, b),
                    UnsignedMin(_) => self.builder.ins().umin(a, b),
                    _ => self.builder.ins().umax(a, b),
                }
            }
            AndNot => {
                let [a, b] = self.vectors(args, BYTES);
                let others = self.builder.ins().bnot(b);
                self.builder.ins().band(a, others)
            }
            Choose => {
                let [mask, a, b] = self.vectors(args, BYTES);
                self.builder.ins().bitselect(mask, a, b)
            }
            Widen(bits, half) | UnsignedWiden(bits, half) => {
                let [a] = self.vectors(args, ints(bits));
                match (op, half) {
                    (Widen(..), 0) => self.builder.ins().swiden_low(a),
                    (Widen(..), _) => self.builder.ins().swiden_high(a),
                    (_, 0) => self.builder.ins().uwiden_low(a),
                    _ => self.builder.ins().uwiden_high(a),
                }
            }
            Narrow(bits) => self.shuffle(args, bits / 2, |lane| 2 * lane),
            SumPairs(bits) => self.sum_pairs(args, bits),
            Reverse(bits) => self.shuffle(args, bits, |lane| VECTOR_BITS / bits - 1 - lane),
            Rotate(bits) => self.shuffle(args, bits, |lane| (lane + 1) % (VECTOR_BITS / bits)),
            First => {
                let [a] = self.vectors(args, lanes_of(self.machine_type(result)));
                return Some(self.builder.ins().extractlane(a, 0));
            }
            Any => {
                let [a] = self.vectors(args, BYTES);
                return Some(self.builder.ins().vany_true(a));
            }
            Find => {
                let [mask] = self.vectors(args, BYTES);
                let bits = self.builder.ins().vhigh_bits(types::I32, mask);
                let zeros = self.builder.ins().ctz(bits);
                return Some(self.builder.ins().uextend(WORD, zeros));
            }
        };
        Some(self.cast(value, BYTES))
    }

    fn cast(&mut self, value: Value, ty: ir::Type) -> Value {
        if self.value_type(value) == ty {
            return value;
        }
        // Cranelift's patterns do not see through casts, so one that would undo another is left out.
        let dfg = &self.builder.func.dfg;
        if let Some(inst) = dfg.value_def(value).inst()
            && dfg.insts[inst].opcode() == ir::Opcode::Bitcast
        {
            return self.cast(dfg.inst_args(inst)[0], ty);
        }
        self.builder.ins().bitcast(ty, MemFlagsData::new().with_endianness(Endianness::Little), value)
    }

    /// If there are fewer than `N` operands, the last is repeated.
    fn vectors<const N: usize>(&mut self, args: &[Operand], ty: ir::Type) -> [Value; N] {
        std::array::from_fn(|index| {
            let value = self.operand(args[index.min(args.len() - 1)]);
            self.cast(value, ty)
        })
    }

    fn known_bits(&self, constant: Operand) -> u64 {
        self.unit.program.constants.bits_of(constant).expect("the checker requires a constant")
    }

    /// Cranelift takes the sum of the sequence and the start out of the loop. That points into an object, which is
    /// safe since the sequence gets a new value after every safepoint. Elements are not aligned to a vector's size.
    fn elements(&mut self, args: &[Operand]) -> Location {
        let size = self.unit.layouts.element(self.type_of(args[0])).size;
        let [sequence, start, distance] = [0, 1, 2].map(|index| self.operand(args[index]));
        // Cranelift would fold a sum into the address, and so compute it again in the loop. It leaves a difference.
        let back = self.builder.ins().imul_imm_s(start, -i64::from(size));
        let first = self.builder.ins().isub(sequence, back);
        let distance = self.builder.ins().ishl_imm_u(distance, i64::from(size.ilog2()));
        let base = self.builder.ins().iadd(first, distance);
        let offset =
            (self.known_bits(args[3]) as i64).wrapping_mul(size.into()).wrapping_add(ELEMENTS_OFFSET.into());
        let (base, offset) =
            i32::try_from(offset).map_or_else(|_| (self.offset(base, offset), 0), |near| (base, near));
        self.unaligned(self.location(base, offset, Region::Elements))
    }

    fn ramp(&mut self, step: Operand) -> Value {
        let (size, step) = (self.machine_type(self.type_of(step)).bytes() as usize, self.known_bits(step));
        let bytes = (0..).flat_map(|lane| step.wrapping_mul(lane).to_le_bytes().into_iter().take(size));
        let constant = self.builder.func.dfg.constants.insert(bytes.take(BYTES.bytes() as usize).collect());
        self.builder.ins().vconst(BYTES, constant)
    }

    /// `source` says where each lane comes from, counting through the first operand and then the second.
    fn shuffle(&mut self, args: &[Operand], bits: u32, source: impl Fn(u32) -> u32) -> Value {
        let ([a, b], size) = (self.vectors(args, BYTES), bits / 8);
        let bytes = (0..BYTES.bytes()).map(|byte| (source(byte / size) * size + byte % size) as u8);
        let order = self.builder.func.dfg.immediates.push(ConstantData::from_iter(bytes));
        self.builder.ins().shuffle(a, b, order)
    }

    fn sum_pairs(&mut self, args: &[Operand], bits: u32) -> Value {
        // x86-64 has one instruction for this only at the narrower widths.
        if bits == 32 {
            let [a] = self.vectors(args, types::I64X2);
            let (high, raised) = (self.builder.ins().ushr_imm_u(a, 32), self.builder.ins().ishl_imm_u(a, 32));
            let low = self.builder.ins().ushr_imm_u(raised, 32);
            return self.builder.ins().iadd(low, high);
        }
        let [a] = self.vectors(args, ints(bits));
        let (low, high) = (self.builder.ins().uwiden_low(a), self.builder.ins().uwiden_high(a));
        self.builder.ins().iadd_pairwise(low, high)
    }

    fn each(&mut self, op: ScalarOp, bits: u32, args: &[Operand]) -> Value {
        use ScalarOp::*;
        let is_real = op.name().starts_with("real_");
        let ty = if !is_real {
            ints(bits)
        } else if bits == 32 {
            types::F32X4
        } else {
            types::F64X2
        };
        let [a, b] = match op {
            ShiftLeft | ShiftRight | UnsignedShiftRight => {
                [self.vectors::<1>(args, ty)[0], self.operand(args[1])]
            }
            _ => self.vectors(args, ty),
        };
        let ins = self.builder.ins();
        match op {
            Add => ins.iadd(a, b),
            Sub => ins.isub(a, b),
            Mul => ins.imul(a, b),
            And => ins.band(a, b),
            Or => ins.bor(a, b),
            Xor => ins.bxor(a, b),
            ShiftLeft => ins.ishl(a, b),
            ShiftRight => ins.sshr(a, b),
            UnsignedShiftRight => ins.ushr(a, b),
            Eq => ins.icmp(IntCC::Equal, a, b),
            Less => ins.icmp(IntCC::SignedLessThan, a, b),
            LessEq => ins.icmp(IntCC::SignedLessThanOrEqual, a, b),
            UnsignedLess => ins.icmp(IntCC::UnsignedLessThan, a, b),
            UnsignedLessEq => ins.icmp(IntCC::UnsignedLessThanOrEqual, a, b),
            RealAdd => ins.fadd(a, b),
            RealSub => ins.fsub(a, b),
            RealMul => ins.fmul(a, b),
            RealDiv => ins.fdiv(a, b),
            RealNeg => ins.fneg(a),
            RealAbs => ins.fabs(a),
            RealSqrt => ins.sqrt(a),
            RealFloor => ins.floor(a),
            RealCeil => ins.ceil(a),
            RealTrunc => ins.trunc(a),
            RealRound => ins.nearest(a),
            RealEq => ins.fcmp(FloatCC::Equal, a, b),
            RealLess => ins.fcmp(FloatCC::LessThan, a, b),
            RealLessEq => ins.fcmp(FloatCC::LessThanOrEqual, a, b),
            IntToReal => ins.fcvt_from_sint(types::F64X2, a),
            _ => panic!("{op:?} has no form for vectors"),
        }
    }
}
