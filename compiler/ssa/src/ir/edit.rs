//! Small queries and edits that passes share.

use crate::*;
use bareml_syntax::Span;
use cranelift_entity::{EntityRef, PrimaryMap};

impl Operand {
    pub fn ty(self, vars: &PrimaryMap<Var, Type>, constants: &Constants) -> Type {
        match self {
            Operand::Var(var) => vars[var],
            Operand::Const(constant) => constants[constant].ty,
        }
    }

    pub fn as_var(self) -> Option<Var> {
        match self {
            Operand::Var(var) => Some(var),
            Operand::Const(_) => None,
        }
    }

    pub fn as_const(self) -> Option<Const> {
        match self {
            Operand::Var(_) => None,
            Operand::Const(constant) => Some(constant),
        }
    }
}

impl From<Var> for Operand {
    fn from(var: Var) -> Operand {
        Operand::Var(var)
    }
}

impl From<Const> for Operand {
    fn from(constant: Const) -> Operand {
        Operand::Const(constant)
    }
}

impl Constants {
    pub fn value_of(&self, operand: Operand) -> Option<&ConstValue> {
        operand.as_const().map(|constant| &self[constant].value)
    }

    /// The bits of a constant integer or real.
    pub fn bits_of(&self, operand: Operand) -> Option<u64> {
        match self.value_of(operand)? {
            ConstValue::Scalar(bits) => Some(*bits),
            _ => None,
        }
    }

    /// The key that a switch on this constant takes.
    pub fn key_of(&self, operand: Operand) -> Option<u64> {
        match self.value_of(operand)? {
            ConstValue::Scalar(bits) => Some(*bits),
            ConstValue::Object(con, _) => Some(u64::from(*con)),
            _ => None,
        }
    }
}

impl Op {
    /// Whether the result may depend on the rounding mode.
    pub fn may_round(self) -> bool {
        match self {
            Op::Scalar(op) | Op::Vector(VectorOp::Each(op, _)) => op.may_round(),
            op => matches!(op, Op::Foreign(_)),
        }
    }

    /// Whether the instruction must stay even if its result is unused.
    pub fn has_effect(self) -> bool {
        match self {
            Op::Store(_) | Op::StoreElement(_) | Op::CopyElements | Op::StoreBytes | Op::Poke => true,
            Op::SetGlobal(_) | Op::Collect | Op::Rarely | Op::Raised => true,
            Op::Cell(_) | Op::Count(_) | Op::Vector(VectorOp::Store) => true,
            Op::Foreign(foreign) => !foreign.pure,
            Op::Generic(op) => op.has_effect(),
            _ => false,
        }
    }
}

impl Inst {
    pub fn new(result: Option<Var>, op: Op, args: &[Operand], span: Span) -> Inst {
        Inst { result, op, args: args.into(), span }
    }

    pub fn copy(result: Var, value: Operand, span: Span) -> Inst {
        Inst::new(Some(result), Op::Copy, &[value], span)
    }

    /// Makes a `Construct` build in a dead cell of constructor `from`.
    pub fn reuse(&mut self, cell: Var, from: u32) {
        let Op::Construct(con) = self.op else { panic!("{:?} cannot take a cell", self.op) };
        self.op = Op::Cell(CellOp::Reuse { from, con });
        self.args.insert(0, cell.into());
    }
}

impl Terminator {
    /// Where a switch goes for this key, if anywhere.
    pub fn target_for(&self, key: u64) -> Option<Block> {
        let Terminator::Switch { arms, default, .. } = self else { return None };
        arms.iter().find(|arm| arm.0 == key).map(|arm| arm.1).or(*default)
    }
}

impl BlockData {
    /// Every operand of the instructions and the terminator.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.insts.iter().flat_map(|inst| &inst.args).chain(self.terminator.operands()).copied()
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(self.terminator.operands_mut())
    }

    /// The parameters and the results of instructions.
    pub fn definitions(&self) -> impl Iterator<Item = Var> {
        self.params.iter().copied().chain(self.insts.iter().filter_map(|inst| inst.result))
    }

    pub fn definitions_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        self.params.iter_mut().chain(self.insts.iter_mut().filter_map(|inst| inst.result.as_mut()))
    }

    pub fn param_operands(&self) -> Operands {
        self.params.iter().map(|&param| param.into()).collect()
    }
}

impl Function {
    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|data| &data.insts)
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.blocks.values_mut().flat_map(BlockData::operands_mut)
    }

    /// The source and target of each edge that closes a loop. Blocks must be sorted.
    pub fn back_edges(&self) -> impl Iterator<Item = (Block, Block)> {
        self.blocks.iter().flat_map(|(block, data)| {
            data.terminator
                .successors()
                .filter(move |&target| target <= block)
                .map(move |target| (block, target))
        })
    }

    pub fn has_loop(&self) -> bool {
        self.back_edges().next().is_some()
    }

    /// Drops unreachable blocks, and numbers the rest in reverse postorder.
    pub fn sort_blocks(&mut self) {
        let order = self.reverse_postorder();
        if order.iter().copied().eq(self.blocks.keys()) {
            return;
        }
        let mut renumbered = vec![Block::ENTRY; self.blocks.len()];
        let mut sorted = PrimaryMap::with_capacity(order.len());
        for block in order {
            renumbered[block.index()] = sorted.push(std::mem::take(&mut self.blocks[block]));
        }
        self.blocks = sorted;
        for target in self.blocks.values_mut().flat_map(|data| data.terminator.successors_mut()) {
            *target = renumbered[target.index()];
        }
    }

    /// Drops the variables that are no longer defined. Blocks must be sorted.
    pub fn compact_vars(&mut self) {
        let mut renumbered = vec![Var::new(0); self.vars.len()];
        let mut compact = PrimaryMap::new();
        for var in self.blocks.values_mut().flat_map(BlockData::definitions_mut) {
            renumbered[var.index()] = compact.push(self.vars[*var]);
            *var = renumbered[var.index()];
        }
        self.vars = compact;
        for operand in self.operands_mut() {
            if let Operand::Var(var) = operand {
                *var = renumbered[var.index()];
            }
        }
    }

    /// Moves the entry block's contents to a new block, which the entry goes to and a loop may jump back to.
    pub fn add_loop_header(&mut self) -> Block {
        let header = self.add_block(self.param_types().collect::<Vec<_>>());
        let mut entry = std::mem::take(&mut self.blocks[header]);
        entry.terminator = Terminator::Goto(header, entry.param_operands());
        self.blocks[header] = std::mem::replace(&mut self.blocks[Block::ENTRY], entry);
        header
    }

    /// Adds a block that passes its parameters on to `target`.
    pub fn add_forwarder(&mut self, target: Block) -> Block {
        let types: Vec<Type> = self.blocks[target].params.iter().map(|&param| self.vars[param]).collect();
        let block = self.add_block(types);
        self.blocks[block].terminator = Terminator::Goto(target, self.blocks[block].param_operands());
        block
    }

    /// Gives the edges of calls and switches a block of their own wherever `wanted` accepts the target.
    pub fn split_edges(&mut self, wanted: impl Fn(Block) -> bool) {
        for block in self.blocks.keys() {
            if !matches!(self.blocks[block].terminator, Terminator::Goto(..)) {
                let mut terminator = std::mem::take(&mut self.blocks[block].terminator);
                for target in terminator.successors_mut().filter(|target| wanted(**target)) {
                    *target = self.add_forwarder(*target);
                }
                self.blocks[block].terminator = terminator;
            }
        }
    }
}
