//! Inline allocation. The pinned register points to the youngest object, and moves down.
//!
//! A call of the runtime for each cell would cost more than filling the cell. So compiled code takes memory from
//! the nursery itself, and calls only when that is full. Cells that are sure to be built one after another share
//! one such *heap check*:
//!
//! ```text
//! a = Cons (x, r)          pinned -= 32;  unless pinned & ROOM_BIT: call bareml_refill
//! b = Cons (y, a)    =>    a = pinned + 16;  store its fields
//!                          b = pinned;       store its fields
//! ```
//!
//! This assumes that the nursery lies where `ROOM_BIT` says, so that there is no limit to load. A collection
//! would take back the memory of cells that are not built yet, so no safepoint may lie between a check and its
//! last cell.

use super::memory::Region;
use super::{Lowering, WORD, generic};
use crate::machine_code::Target;
use bareml_abi::{ELEMENTS_OFFSET, MAX_REQUEST, ROOM_BIT, symbols};
use bareml_ssa::{Block, CellOp, Foreign, GenericOp, Op, Operand, Terminator, Type};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, Value};

/// One heap check covers at most this many bytes, unless a single cell is larger.
const MAX_RESERVATION: u32 = 4096;
/// A sequence of pointers that is larger than this is quicker to clear with `memset`.
const MAX_CLEARED_INLINE: u32 = 512;

/// Memory that a heap check has allocated for cells to come. The collector only follows pointers and never
/// walks through the nursery, so it does no harm if an exception leaves some of this unwritten.
#[derive(Clone, Copy)]
pub struct Reservation {
    start: Value,
    /// Cells are taken from the end.
    size: u32,
}

impl Lowering<'_> {
    /// The block that can share this one's heap check: it has no other predecessor, and it comes next unless
    /// a cold branch is taken.
    pub(super) fn sequel(&self, block: Block) -> Option<Block> {
        let terminator = &self.function.blocks[block].terminator;
        let next = match terminator {
            Terminator::Goto(next, _) => *next,
            Terminator::Switch { .. } => {
                let mut likely = terminator.successors().filter(|&next| !self.flow.cold.contains(next));
                likely.next().filter(|&first| likely.all(|other| other == first))?
            }
            _ => return None,
        };
        (self.flow.predecessors[next].len() == 1).then_some(next)
    }

    /// The size of the cell that the current instruction builds, and of those that can share its check.
    fn bytes_ahead(&self) -> u32 {
        let blocks = std::iter::successors(Some(self.block), |&block| self.sequel(block));
        let mut insts = blocks.map(|block| &self.function.blocks[block].insts[..]);
        let first = insts.next().map(|insts| &insts[self.position as usize - 1..]);
        let mut total = 0;
        for inst in first.into_iter().chain(insts).flatten() {
            let size = match (inst.op, inst.result) {
                (Op::NewSequence | Op::Generic(GenericOp::NewSequence), _) => break,
                (Op::Collect | Op::Foreign(Foreign { pure: false, .. }), _) => break,
                (Op::Cell(CellOp::Mark | CellOp::Release), _) => break,
                (Op::Construct(constructor), Some(result)) => {
                    self.unit.layouts.variant(self.function.vars[result], constructor).cell_size()
                }
                (Op::Generic(op), _) => generic::cell_size(op, &inst.args),
                _ => continue,
            };
            if total > 0 && total + size > MAX_RESERVATION {
                break;
            }
            total += size;
        }
        total
    }

    /// Goes to `slow` unless the nursery has room down to this address.
    fn check_room(&mut self, start: Value, slow: ir::Block) {
        let has_room = self.builder.ins().band_imm_u(start, ROOM_BIT as i64);
        self.continue_if(has_room, slow, false);
    }

    fn reserve(&mut self, size: u32) -> Reservation {
        let pointer = self.builder.ins().get_pinned_reg(WORD);
        let start = self.offset(pointer, -i64::from(size));
        let slow = self.new_block(true);
        // Cranelift would repeat the subtraction in every block that uses its result. Both paths leave that
        // result in the pinned register, so it is read back from there, which costs less.
        self.builder.ins().set_pinned_reg(start);
        self.check_room(start, slow);
        self.join_slow_path(None, slow, self.position, |this, roots| {
            let call = this.call_stub(symbols::REFILL, &[]);
            this.record_safepoint(call, roots, size);
            None
        });
        Reservation { start: self.builder.ins().get_pinned_reg(WORD), size }
    }

    /// The memory for a new cell, as an address and an offset from it.
    pub(super) fn take_cell(&mut self, cell_size: u32) -> (Value, u32) {
        let Reservation { start, size } =
            self.reservation.unwrap_or_else(|| self.reserve(self.bytes_ahead()));
        let offset = size - cell_size;
        self.reservation = (offset > 0).then_some(Reservation { start, size: offset });
        (start, offset)
    }

    pub(super) fn construct(&mut self, ty: Type, constructor: u32, fields: &[Operand]) -> Value {
        let variant = self.unit.layouts.variant(ty, constructor);
        let Some(cell) = &variant.cell else { return self.bits(self.machine_type(ty), variant.tag) };
        let (start, offset) = self.take_cell(cell.size);
        let flags = self.flags(self.region_of(ty));
        for (&field, field_offset) in fields.iter().zip(&cell.offsets) {
            let value = self.operand(field);
            self.builder.ins().store(flags, value, start, (offset + field_offset) as i32);
        }
        self.offset(start, (u64::from(offset) + variant.tag) as i64)
    }

    /// Elements that hold pointers are cleared, since a collection may come before they are written.
    pub(super) fn new_sequence(&mut self, ty: Type, length: Operand) -> Value {
        let element = self.unit.layouts.element(ty);
        let has_pointers = !element.pointers.is_empty();
        let length = self.operand(length);
        let slow = self.new_block(true);
        let max_size = if has_pointers { MAX_CLEARED_INLINE } else { MAX_REQUEST };
        if let Some(max_length) = (max_size - ELEMENTS_OFFSET).checked_div(element.size) {
            let is_small =
                self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, length, i64::from(max_length));
            self.continue_if(is_small, slow, false);
        }
        let bytes = self.builder.ins().imul_imm_u(length, i64::from(element.size));
        let pointer = self.builder.ins().get_pinned_reg(WORD);
        let start = self.builder.ins().isub(pointer, bytes);
        let mut start = self.offset(start, -i64::from(ELEMENTS_OFFSET));
        if !element.size.is_multiple_of(8) {
            start = self.builder.ins().band_imm_s(start, -8);
        }
        self.check_room(start, slow);
        self.builder.ins().set_pinned_reg(start);
        if has_pointers {
            self.clear(start, pointer);
        }
        let flags = self.flags(Region::Immutable);
        self.builder.ins().store(flags, length, start, 0);

        let sequence = self.join_slow_path(Some(start), slow, self.position + 1, |this, roots| {
            let descriptor = this.fresh_address(Target::Descriptor(ty));
            let call = this.call_stub(symbols::NEW_SEQUENCE, &[length, descriptor]);
            this.record_safepoint(call, roots, 0);
            Some(this.new_sequence_result())
        });
        sequence.expect("both paths have a result")
    }

    /// The sequence that the runtime has just made.
    pub(super) fn new_sequence_result(&mut self) -> Value {
        let result = self.fresh_address(Target::External(symbols::NEW_SEQUENCE_RESULT.into()));
        self.load(self.location(result, 0, Region::Variables), WORD)
    }

    /// Zeroes the words from `start` up to `end`, of which there is at least one.
    fn clear(&mut self, start: Value, end: Value) {
        let (again, done) = (self.new_block(false), self.new_block(false));
        let address = self.add_param(again, WORD);
        self.continue_in(again, [start]);
        let (zero, flags) = (self.bits(WORD, 0), self.flags(Region::Elements));
        self.builder.ins().store(flags, zero, address, 0);
        let next = self.offset(address, 8);
        let more = self.builder.ins().icmp(IntCC::UnsignedLessThan, next, end);
        self.builder.ins().brif(more, again, &[next.into()], done, &[]);
        self.builder.switch_to_block(done);
    }

    pub(super) fn collect(&mut self) {
        self.around_safepoint(|this, roots| {
            let call = this.call_stub(symbols::COLLECT, &[]);
            this.record_safepoint(call, roots, 0);
        });
    }
}
