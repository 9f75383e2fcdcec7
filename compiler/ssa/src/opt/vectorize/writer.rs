//! Adds the blocks of a new loop to a function.

use crate::*;
use bareml_syntax::Span;
use rustc_hash::FxHashMap;

pub struct Writer<'a> {
    pub function: &'a mut Function,
    pub constants: &'a mut Constants,
    pub types: &'a Types,
    pub vector: Type,
    /// Of the old loop.
    pub header: Block,
    /// It has the header's parameters, and is to take the edges that come to that from outside.
    pub entry: Block,
    /// The values of those parameters.
    pub starts: Operands,
    /// Where instructions go.
    pub block: Block,
    span: Span,
    /// What has been computed. Whoever moves to a block that the earlier ones do not dominate must not use these.
    known: FxHashMap<(Op, Type, Operands), Operand>,
}

impl<'a> Writer<'a> {
    pub fn new(
        function: &'a mut Function,
        constants: &'a mut Constants,
        types: &'a Types,
        vector: Type,
        header: Block,
        constant_starts: &[Option<Const>],
    ) -> Self {
        let (entry, span) = (function.add_forwarder(header), function.blocks[header].span);
        let params = function.blocks[entry].params.iter().zip(constant_starts);
        let starts = params.map(|(&param, start)| start.map_or(param.into(), Operand::Const)).collect();
        Writer {
            function,
            constants,
            types,
            vector,
            header,
            entry,
            starts,
            block: entry,
            span,
            known: Default::default(),
        }
    }

    pub fn type_of(&self, operand: Operand) -> Type {
        self.function.type_of(operand, self.constants)
    }

    pub fn number(&mut self, ty: Type, number: i64) -> Operand {
        self.constants.scalar(ty, number as u64).into()
    }

    pub fn known_number(&self, operand: Operand) -> Option<i64> {
        self.constants.bits_of(operand).map(|bits| self.type_of(operand).signed(bits))
    }

    /// Abandons all that has been written.
    pub fn restart(&mut self) {
        self.function.blocks[self.entry].insts.clear();
        self.start_afresh(self.entry);
    }

    /// Goes on in a block that only `entry` is sure to dominate.
    pub fn start_afresh(&mut self, block: Block) {
        self.known.clear();
        self.block = block;
    }

    /// An instruction that need not be repeated. So no load may be written with this after a store.
    pub fn value(&mut self, ty: Type, op: Op, args: &[Operand]) -> Operand {
        *self.known.entry((op, ty, args.into())).or_insert_with(|| {
            let result = self.function.vars.push(ty);
            self.function.blocks[self.block].insts.push(Inst::new(Some(result), op, args, self.span));
            result.into()
        })
    }

    pub fn effect(&mut self, op: Op, args: &[Operand]) {
        self.function.blocks[self.block].insts.push(Inst::new(None, op, args, self.span));
    }

    /// The simplifier does not run after this pass, so what is constant is computed here.
    pub fn scalar(&mut self, op: ScalarOp, ty: Type, args: &[Operand]) -> Operand {
        use ScalarOp::*;
        let from = self.type_of(args[0]);
        let bits: Option<Vec<u64>> = args.iter().map(|&arg| self.constants.bits_of(arg)).collect();
        if let (Some(bits), Some(from), Some(to)) = (bits, from.int_bits(), ty.int_bits())
            && let Some(result) = bareml_core::evaluate(op, &bits, from, to)
        {
            return self.number(ty, result as i64);
        }
        let last = args[args.len() - 1];
        match (op, self.known_number(args[0]), self.known_number(last)) {
            (Resize | UnsignedResize, ..) if from == ty => last,
            (Add | Sub, _, Some(0)) | (Mul | UnsignedQuot, _, Some(1)) | (Mul, Some(0), _) => args[0],
            (Add, Some(0), _) | (Mul, Some(1), _) | (Mul, _, Some(0)) => last,
            (AddOverflows | MulOverflows, Some(0), _)
            | (AddOverflows | SubOverflows | MulOverflows, _, Some(0)) => self.number(ty, 0),
            (MulOverflows, Some(1), _) | (MulOverflows, _, Some(1)) => self.number(ty, 0),
            _ => self.value(ty, Op::Scalar(op), args),
        }
    }

    pub fn binary(&mut self, op: ScalarOp, a: Operand, b: Operand) -> Operand {
        let ty = if op.is_test() { Type::BOOL } else { self.type_of(a) };
        self.scalar(op, ty, &[a, b])
    }

    pub fn with_number(&mut self, op: ScalarOp, a: Operand, number: i64) -> Operand {
        let b = self.number(self.type_of(a), number);
        self.binary(op, a, b)
    }

    pub fn resize(&mut self, value: Operand, ty: Type) -> Operand {
        self.scalar(ScalarOp::UnsignedResize, ty, &[value])
    }

    pub fn add_param(&mut self, block: Block, ty: Type) -> Operand {
        let param = self.function.vars.push(ty);
        self.function.blocks[block].params.push(param);
        param.into()
    }

    pub fn finish(&mut self, terminator: Terminator) {
        let data = &mut self.function.blocks[self.block];
        (data.terminator, data.span) = (terminator, self.span);
    }

    /// A new block that only jumps.
    pub fn jump_to(&mut self, target: Block, args: &[Operand]) -> Block {
        let terminator = Terminator::Goto(target, args.into());
        self.function.blocks.push(BlockData { terminator, span: self.span, ..BlockData::default() })
    }

    /// The same, for an edge that is to be placed out of the way.
    pub fn rare_jump_to(&mut self, target: Block, args: &[Operand]) -> Block {
        let block = self.jump_to(target, args);
        self.function.blocks[block].insts.push(Inst::new(None, Op::Rarely, &[], self.span));
        block
    }

    /// How many of these turns make whole rounds. Cranelift would repeat an operation with a constant in the loop,
    /// so the last operation has none.
    pub fn whole_rounds(&mut self, turns: Operand, count: i64) -> Operand {
        if count == 1 {
            return turns;
        }
        let left_over = self.with_number(ScalarOp::And, turns, count - 1);
        self.binary(ScalarOp::Sub, turns, left_over)
    }

    /// Ends a loop's first block. The back end moves this test to the loop's end.
    pub fn continue_until(&mut self, done: Operand, end: Operand, finished: Block) {
        let has_room = self.binary(ScalarOp::UnsignedLess, done, end);
        self.continue_if(has_room, true, finished);
    }

    /// Goes to `otherwise` unless the test has this outcome, and carries on in a new block if it has.
    pub fn continue_if(&mut self, test: Operand, outcome: bool, otherwise: Block) {
        let next = self.function.add_block([]);
        let (if_true, if_false) = if outcome { (next, otherwise) } else { (otherwise, next) };
        self.finish(Terminator::branch(test, if_true, if_false));
        self.block = next;
    }

    /// Without a sign. The back end makes a conditional move of this.
    pub fn least(&mut self, a: Operand, b: Operand) -> Operand {
        let is_less = self.binary(ScalarOp::UnsignedLess, a, b);
        if let Some(outcome) = self.known_number(is_less) {
            return if outcome == 1 { a } else { b };
        }
        let join = self.function.add_block([]);
        let (if_less, otherwise) = (self.jump_to(join, &[a]), self.jump_to(join, &[b]));
        self.finish(Terminator::branch(is_less, if_less, otherwise));
        self.block = join;
        self.add_param(join, Type::I64)
    }
}
