//! The order of blocks, their predecessors, which of them are cold, and the loops.

use bareml_ssa::analysis::{cold_blocks, for_each_block_in_loop};
use bareml_ssa::{Block, BlockData, Function, Op, Terminator, Type, Var};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub struct ControlFlow {
    /// The reachable blocks in reverse postorder.
    pub order: Vec<Block>,
    /// Without repeats.
    pub predecessors: SecondaryMap<Block, SmallVec<[Block; 2]>>,
    pub cold: EntitySet<Block>,
    /// By header. A header is a block with a predecessor that does not come before it in `order`.
    pub loops: FxHashMap<Block, Loop>,
    pub loop_depth: SecondaryMap<Block, u32>,
}

/// What a loop does outside its cold blocks.
#[derive(Default)]
pub struct Loop {
    pub has_call: bool,
    /// It reads the fields of cells.
    selects: bool,
    /// It works on sequences or on reals.
    computes: bool,
    pub has_vectors: bool,
    /// Whether any block, cold or not, calls or does more than arithmetic and work on vectors.
    pub does_more: bool,
    pub uses: FxHashSet<Var>,
}

impl ControlFlow {
    pub fn new(function: &Function) -> ControlFlow {
        let mut flow = ControlFlow {
            order: function.reverse_postorder(),
            predecessors: SecondaryMap::new(),
            cold: EntitySet::new(),
            loops: FxHashMap::default(),
            loop_depth: SecondaryMap::new(),
        };
        for &block in &flow.order {
            for successor in function.blocks[block].terminator.successors() {
                if flow.predecessors[successor].last() != Some(&block) {
                    flow.predecessors[successor].push(block);
                }
            }
        }
        flow.cold = cold_blocks(function, &flow.order);
        flow.find_loops(function);
        flow
    }

    /// Whether Cranelift should take constants, addresses and sums out of the loops. It does so for all of a
    /// function's loops or for none, and whatever it takes out is live all through the loop. Across a call that
    /// means a store and a load, which cost more than computing the value again, and a loop that walks over cells
    /// has better uses for its registers.
    pub fn gains_by_hoisting(&self) -> bool {
        self.loops.values().any(|body| !body.has_call && (body.computes || !body.selects))
    }

    fn find_loops(&mut self, function: &Function) {
        for_each_block_in_loop(
            &self.order,
            |block| &self.predecessors[block],
            |header, block| {
                let (data, found) = (&function.blocks[block], self.loops.entry(header).or_default());
                self.loop_depth[block] += 1;
                found.does_more |= matches!(data.terminator, Terminator::Call { .. })
                    || data.insts.iter().any(|inst| !matches!(inst.op, Op::Scalar(_) | Op::Vector(_)));
                if !self.cold.contains(block) {
                    found.has_call |= matches!(data.terminator, Terminator::Call { .. });
                    for inst in &data.insts {
                        found.selects |= matches!(inst.op, Op::Select { .. });
                        found.computes |= matches!(
                            inst.op,
                            Op::LoadElement(_) | Op::StoreElement(_) | Op::LoadBytes | Op::StoreBytes
                        ) || inst
                            .result
                            .is_some_and(|result| [Type::F32, Type::F64].contains(&function.vars[result]));
                    }
                    found.has_vectors |= data.insts.iter().any(|inst| matches!(inst.op, Op::Vector(_)));
                    found.uses.extend(uses(function, data).map(|(_, var)| var));
                }
            },
        );
    }
}

/// The variables that a block reads, each with its position: that of its instruction, counting from 1,
/// or one more than the last for the terminator.
pub fn uses(function: &Function, block: &BlockData) -> impl Iterator<Item = (u32, Var)> {
    let operands = block.insts.iter().map(|inst| &inst.args[..]).chain([block.terminator.operands()]);
    (1..).zip(operands).flat_map(|(position, operands)| {
        operands.iter().flat_map(|&operand| function.needed_by(operand)).map(move |var| (position, var))
    })
}
