//! Branching on an integer or a constructor, by comparisons, binary search and jump tables.
//!
//! A switch on a datatype first gets a number from the value, in the way that its `Tagging` says. Arms that do the
//! same are made one, and neighbouring keys that lead to one arm make a *run*. Then the runs decide the method:
//!
//! | runs | code |
//! | --- | --- |
//! | up to `MAX_COMPARISONS` | a comparison for each |
//! | from `MIN_TABLE`, and close together | a jump table |
//! | any others | a comparison with the middle key, and then the same choice for each half |
//!
//! `cranelift_frontend::Switch` is not used, because it knows nothing of which arms are likely, and so cannot
//! make the likely one fall through. A switch without a default must have an arm for every value that can occur.

use super::{JUMP_TABLE, Lowering, UNREACHABLE};
use bareml_layout::{Layout, Tagging};
use bareml_ssa::{Block, Operand, Terminator};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, Value, types};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Up to this many runs are compared one by one.
const MAX_COMPARISONS: usize = 3;
/// A jump through a table takes as long as several comparisons, and a wrong guess at it is found later.
const MIN_TABLE: usize = 12;
/// Each arm is compared with at most this many, so that a huge switch does not take quadratic time.
const MOST_BARE_ARMS: usize = 16;
/// A jump table may have this many entries for each key.
const MAX_SPARSENESS: u64 = 8;

/// The keys from `low` to `high`, which all lead to one exit.
#[derive(Clone, Copy)]
struct Run {
    low: u64,
    high: u64,
    exit: Exit,
}

/// The least and the greatest number that a value can be, as far as is known.
type Bounds = (u64, u64);

/// One way out of a switch.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Exit {
    block: ir::Block,
    /// Higher for one that is likelier to be taken: in a deeper loop, or at least not cold.
    weight: u32,
}

impl Lowering<'_> {
    pub(super) fn switch(&mut self, on: Operand, arms: &[(u64, Block)], default: Option<Block>) {
        let (ty, value) = (self.type_of(on), self.operand(on));
        let mut exits = IndexMap::<Block, Exit, FxBuildHasher>::default();
        let mut bare_arms = Vec::new();
        let mut exit_to = |target| {
            let target = self.first_like(target, &mut bare_arms);
            *exits.entry(target).or_insert_with(|| {
                let cold = self.flow.cold.contains(target);
                Exit {
                    block: self.new_block(cold),
                    weight: if cold { 0 } else { 1 + self.flow.loop_depth[target] },
                }
            })
        };
        let mut cases: Vec<(u64, Exit)> = arms.iter().map(|&(key, target)| (key, exit_to(target))).collect();
        cases.sort_unstable_by_key(|&(key, _)| key);
        let default = default.map(exit_to);

        match self.unit.layouts.layout(ty) {
            Layout::Data(Tagging::OneCell { constructor }, variants) => {
                self.switch_on_pointer(
                    value,
                    (*constructor).into(),
                    variants.len() as u64 - 1,
                    cases,
                    default,
                );
            }
            Layout::Data(tagging, variants) => {
                let tag = match tagging {
                    Tagging::Low | Tagging::High => self.tag_bits(value, *tagging),
                    _ => value,
                };
                self.dispatch(tag, Some((variants.len() as u64).saturating_sub(1)), &cases, default);
            }
            _ => self.dispatch(value, None, &cases, default),
        }
        for (target, exit) in exits {
            self.builder.switch_to_block(exit.block);
            self.leave_for(target, vec![]);
        }
    }

    /// An earlier arm of this switch that does just what `arm` does, or else `arm`. Only arms that do nothing but
    /// return or jump are compared, and `seen` collects them.
    fn first_like(&mut self, arm: Block, seen: &mut Vec<Block>) -> Block {
        let blocks = &self.function.blocks;
        let action = |block: Block| match &blocks[block].terminator {
            Terminator::Goto(target, args) => Some((Some(*target), &args[..])),
            Terminator::Return(results) => Some((None, &results[..])),
            _ => None,
        };
        let is_bare =
            blocks[arm].insts.is_empty() && action(arm).is_some() && self.flow.predecessors[arm].len() == 1;
        match seen.iter().find(|&&other| is_bare && action(other) == action(arm)) {
            Some(&other) if other != arm => {
                self.absorbed.insert(arm);
                return other;
            }
            None if is_bare && seen.len() < MOST_BARE_ARMS => seen.push(arm),
            _ => {}
        }
        arm
    }

    /// For a datatype in which only `constructor` has a cell. The rest, of which there are `others`, are
    /// numbered from 0, so any value from `others` up is a pointer to that cell.
    fn switch_on_pointer(
        &mut self,
        value: Value,
        constructor: u64,
        others: u64,
        mut cases: Vec<(u64, Exit)>,
        default: Option<Exit>,
    ) {
        let on_cell =
            cases.iter().position(|&(key, _)| key == constructor).map(|index| cases.remove(index).1);
        for (key, _) in &mut cases {
            *key -= u64::from(*key > constructor);
        }
        match (on_cell, default) {
            (Some(on_cell), Some(default)) if (cases.len() as u64) < others => {
                let rest =
                    if cases.is_empty() { default } else { Exit { block: self.new_block(false), ..default } };
                match others {
                    1 => self.branch(IntCC::NotEqual, value, 0, on_cell, rest),
                    _ => self.branch(IntCC::UnsignedGreaterThanOrEqual, value, others, on_cell, rest),
                }
                if !cases.is_empty() {
                    self.builder.switch_to_block(rest.block);
                    self.dispatch(value, Some(others - 1), &cases, Some(default));
                }
            }
            _ => self.dispatch(value, None, &cases, on_cell.or(default)),
        }
    }

    /// The cases are sorted by key, and `greatest` is the most that the value can be, if that is known. Without a
    /// default the value is one of the keys, so the exit with the most keys can serve as the default, and its keys
    /// need no test.
    fn dispatch(
        &mut self,
        value: Value,
        greatest: Option<u64>,
        cases: &[(u64, Exit)],
        default: Option<Exit>,
    ) {
        let bounds = match (default, cases) {
            (None, [(low, _), .., (high, _)]) => (*low, *high),
            _ => (0, greatest.unwrap_or(u64::MAX)),
        };
        let Some(default) = default.or_else(|| commonest(cases)) else {
            self.builder.ins().trap(UNREACHABLE);
            return;
        };
        let mut runs: Vec<Run> = Vec::new();
        for &(key, exit) in cases.iter().filter(|&&(_, exit)| exit != default) {
            match runs.last_mut() {
                Some(run) if run.exit == exit && run.high + 1 == key => run.high = key,
                _ => runs.push(Run { low: key, high: key, exit }),
            }
        }
        self.search(value, bounds, &runs, default);
    }

    fn search(&mut self, value: Value, bounds: Bounds, runs: &[Run], default: Exit) {
        let keys = runs.iter().map(|run| run.high - run.low + 1).sum::<u64>();
        match runs {
            [] => self.jump(default.block, []),
            [run] if (run.low, run.high) == bounds => self.jump(run.exit.block, []),
            [run] => self.branch_on_run(value, bounds, *run, default, false),
            [run, others @ ..] if runs.len() <= MAX_COMPARISONS => {
                let rest = self.exit_for(others, default);
                // An integer is seldom the one that it is compared with, but constructors are all alike.
                self.branch_on_run(value, bounds, *run, rest, bounds.1 != u64::MAX);
                self.builder.switch_to_block(rest.block);
                let low = if run.low == bounds.0 { run.high + 1 } else { bounds.0 };
                self.search(value, (low, bounds.1), others, default);
            }
            [first, .., last] if runs.len() >= MIN_TABLE && last.high - first.low < MAX_SPARSENESS * keys => {
                self.jump_table(value, bounds, runs, default);
            }
            _ => {
                let halves = <[_; 2]>::from(runs.split_at(runs.len() / 2));
                let (exits, middle) = (halves.map(|half| self.exit_for(half, default)), halves[1][0].low);
                self.branch(IntCC::UnsignedLessThan, value, middle, exits[0], exits[1]);
                for (index, bounds) in [(bounds.0, middle - 1), (middle, bounds.1)].into_iter().enumerate() {
                    self.builder.switch_to_block(exits[index].block);
                    self.search(value, bounds, halves[index], default);
                }
            }
        }
    }

    /// A new block, for choosing among these.
    fn exit_for(&mut self, runs: &[Run], default: Exit) -> Exit {
        let weight = runs.iter().map(|run| run.exit.weight).fold(default.weight, u32::max);
        Exit { block: self.new_block(weight == 0), weight }
    }

    /// If the two exits are as likely, the run's comes next if `run_first`, and else the other.
    fn branch_on_run(&mut self, value: Value, bounds: Bounds, run: Run, other: Exit, run_first: bool) {
        let (condition, value, key) = if run.low == run.high {
            (IntCC::Equal, value, run.low)
        } else if run.high == bounds.1 {
            (IntCC::UnsignedGreaterThanOrEqual, value, run.low)
        } else {
            let start = if run.low == bounds.0 { 0 } else { run.low };
            (IntCC::UnsignedLessThanOrEqual, self.less(value, start), run.high - start)
        };
        match run_first {
            true => self.branch(condition, value, key, run.exit, other),
            false => self.branch(condition.complement(), value, key, other, run.exit),
        }
    }

    fn less(&mut self, value: Value, amount: u64) -> Value {
        if amount == 0 {
            return value;
        }
        let amount = self.bits(self.value_type(value), amount);
        self.builder.ins().isub(value, amount)
    }

    /// Cranelift places a branch's second target right after it, where it is reached without a jump. So the
    /// condition is reversed if need be, to make the likelier exit the second.
    fn branch(&mut self, condition: IntCC, value: Value, key: u64, if_true: Exit, if_false: Exit) {
        let (condition, first, second) = if if_true.weight >= if_false.weight {
            (condition.complement(), if_false, if_true)
        } else {
            (condition, if_true, if_false)
        };
        let test = match (condition, key) {
            (IntCC::NotEqual, 0) => value,
            (IntCC::Equal, 0) if let Some(opposite) = self.opposite_comparison(value) => opposite,
            _ => {
                let key = self.bits(self.value_type(value), key);
                self.builder.ins().icmp(condition, value, key)
            }
        };
        self.builder.ins().brif(test, first.block, &[], second.block, &[]);
    }

    /// If a bool comes from a comparison, the comparison that is true when it is false.
    fn opposite_comparison(&mut self, value: Value) -> Option<Value> {
        let dfg = &self.builder.func.dfg;
        match dfg.insts[dfg.value_def(value).inst()?] {
            ir::InstructionData::IntCompare { cond, args: [a, b], .. } => {
                Some(self.builder.ins().icmp(cond.complement(), a, b))
            }
            ir::InstructionData::FloatCompare { cond, args: [a, b], .. } => {
                Some(self.builder.ins().fcmp(cond.complement(), a, b))
            }
            _ => None,
        }
    }

    /// A table that has an entry for all that the value can be gets a trap for what lies beyond it. That tells
    /// `polish` that it may drop the test of the index.
    fn jump_table(&mut self, value: Value, bounds: Bounds, runs: &[Run], default: Exit) {
        let (low, high) = (runs[0].low, runs[runs.len() - 1].high);
        // A few more entries cost less than a subtraction or a test.
        let low = if low < 2 * MAX_SPARSENESS { 0 } else { low };
        let high = if bounds.1 - high < 2 * MAX_SPARSENESS { bounds.1 } else { high };
        let is_complete = low <= bounds.0 && high == bounds.1;
        let index = self.less(value, low);
        if self.value_type(value) == types::I64 && bounds.1 > u32::MAX.into() && !is_complete {
            let in_range =
                self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, index, (high - low) as i64);
            self.continue_if(in_range, default.block, false);
        }
        let index = self.resize(index, types::I32, false);

        let mut blocks = vec![default.block; (high - low + 1) as usize];
        for run in runs {
            blocks[(run.low - low) as usize..=(run.high - low) as usize].fill(run.exit.block);
        }
        let beyond = if is_complete { self.new_block(true) } else { default.block };
        let dfg = &mut self.builder.func.dfg;
        let entries: Vec<_> = blocks.into_iter().map(|block| dfg.block_call(block, &[])).collect();
        let table = ir::JumpTableData::new(dfg.block_call(beyond, &[]), &entries);
        let table = self.builder.create_jump_table(table);
        let jump = self.builder.ins().br_table(index, table);
        self.builder.func.set_srcloc(jump, ir::SourceLoc::new(JUMP_TABLE));
        if is_complete {
            self.builder.switch_to_block(beyond);
            self.builder.ins().trap(UNREACHABLE);
        }
    }
}

/// The exit with the most keys, and of those the last.
fn commonest(cases: &[(u64, Exit)]) -> Option<Exit> {
    let mut counts: FxHashMap<ir::Block, usize> = FxHashMap::default();
    for (_, exit) in cases {
        *counts.entry(exit.block).or_default() += 1;
    }
    cases.iter().map(|&(_, exit)| exit).max_by_key(|exit| counts[&exit.block])
}
