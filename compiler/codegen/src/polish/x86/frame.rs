//! Takes the frame out of a function, and builds a smaller one on just the paths that need it.
//!
//! Cranelift saves each callee-saved register that a function uses. But the lowering tells it that a call of an
//! ML function loses every register, so no caller expects one to be kept, and the saves can go. They are at the top
//! of the frame, so the other slots keep their distance from `rsp`, and come nearer to `rbp`. The frame tables
//! measure from `rbp`, and `MachineCode::shrink_frame` corrects them.
//!
//! The frame is left out of the blocks that `bare` chooses.

use super::blocks::{Block, Body, End};
use super::decode::notes_raise;
use super::inst::{FRAME_POINTER, Inst, Places, STACK_POINTER, set_of};
use crate::polish::bare::bare_blocks;
use iced_x86::{Code, IcedError, Instruction, MemoryOperand, Mnemonic, Register};

/// rbx, r12, r13 and r14.
const CALLEE_SAVED: Places = 1 << 3 | 7 << 12;
/// A frame of this size is probed as it is built, so that it cannot step over the stack's guard.
const PROBED: u64 = 1 << 16;

pub struct Frame {
    /// The bytes below the frame pointer.
    pub size: u32,
    /// The bytes by which it has shrunk. They were its topmost.
    pub freed: u32,
}

fn is(inst: &Inst, mnemonic: Mnemonic, first: Register) -> bool {
    inst.op.mnemonic() == mnemonic && inst.op.op0_register() == first
}

/// The register and the displacement of a move between a whole register and `[rsp + displacement]`.
fn stack_access(inst: &Inst, code: Code) -> Option<(Places, u64)> {
    let register = set_of(inst.op.op0_register()) | set_of(inst.op.op1_register());
    (inst.op.code() == code && inst.op.memory_base() == Register::RSP)
        .then(|| (register, inst.op.memory_displacement64()))
}

/// Removes the prologue and the epilogues. Gives `None` if they are not the usual ones.
pub fn remove(body: &mut Body) -> Option<Frame> {
    let [push, link, rest @ ..] = &body.blocks[0].insts[..] else { return None };
    if !is(push, Mnemonic::Push, Register::RBP) || !is(link, Mnemonic::Mov, Register::RBP) {
        return None;
    }
    let subtract = rest.first().filter(|inst| is(inst, Mnemonic::Sub, Register::RSP));
    let size =
        Some(subtract.map_or(Ok(0), |inst| inst.op.try_immediate(1)).ok()?).filter(|&size| size < PROBED)?;
    // No argument comes in these registers, so a store of one at the very start must be a save. Nothing else uses
    // its slot, so a load of the register from there is a restore.
    let saves = rest.iter().skip(1).map_while(|inst| stack_access(inst, Code::Mov_rm64_r64));
    let saves = Vec::from_iter(saves.take_while(|save| subtract.is_some() && save.0 & CALLEE_SAVED != 0));
    let prologue = 2 + usize::from(subtract.is_some()) + saves.len();
    body.blocks[0].insts.drain(..prologue);

    for block in body.blocks.iter_mut().filter(|block| block.end == End::Exit && !block.ends_in_trap()) {
        let exit = block.insts.pop()?;
        block.insts.pop_if(|inst| is(inst, Mnemonic::Pop, Register::RBP))?;
        block.insts.pop_if(|inst| is(inst, Mnemonic::Mov, Register::RSP));
        block.insts.pop_if(|inst| is(inst, Mnemonic::Add, Register::RSP));
        for save in saves.iter().rev() {
            block.insts.pop_if(|inst| stack_access(inst, Code::Mov_r64_rm64) == Some(*save))?;
        }
        block.insts.push(exit);
    }
    let is_unexpected = |inst: &Inst| {
        let operands = set_of(inst.op.op0_register()) | set_of(inst.op.op1_register());
        (inst.writes | operands) & STACK_POINTER != 0 || (inst.reads | inst.writes) & FRAME_POINTER != 0
    };
    let freed = (8 * saves.len() as u32).next_multiple_of(16);
    let is_usual = !body.blocks.iter().flat_map(|block| &block.insts).any(is_unexpected);
    is_usual.then_some(Frame { size: size as u32 - freed, freed })
}

fn uses_slots(block: &Block) -> bool {
    block.insts.iter().any(|inst| inst.reads & STACK_POINTER != 0)
}

fn needs_frame(block: &Block) -> bool {
    uses_slots(block) || block.insts.iter().any(|inst| inst.is_call() && !notes_raise(inst))
}

struct Builder<'a> {
    size: u32,
    /// The blocks at whose start the flags are live.
    reads_flags: &'a dyn Fn(usize) -> bool,
}

fn fixed(op: Result<Instruction, IcedError>, origin: u32) -> Inst {
    Inst::fixed(op.expect("the operands suit the instruction"), origin, 0, 0)
}

impl Builder<'_> {
    /// `lea` leaves the flags as they are, but is a byte longer.
    fn move_stack(&self, bytes: i32, keeps_flags: bool, origin: u32) -> Option<Inst> {
        let op = match (bytes.abs() < 0x80, bytes < 0) {
            _ if keeps_flags => {
                let sum = MemoryOperand::with_base_displ(Register::RSP, bytes.into());
                Instruction::with2(Code::Lea_r64_m, Register::RSP, sum)
            }
            (true, true) => Instruction::with2(Code::Sub_rm64_imm8, Register::RSP, -bytes),
            (true, false) => Instruction::with2(Code::Add_rm64_imm8, Register::RSP, bytes),
            (false, true) => Instruction::with2(Code::Sub_rm64_imm32, Register::RSP, -bytes),
            (false, false) => Instruction::with2(Code::Add_rm64_imm32, Register::RSP, bytes),
        };
        (bytes != 0).then(|| fixed(op, origin))
    }

    /// For going to this block. One that only raises has no use for slots.
    fn prologue(&self, index: usize, block: &Block) -> Vec<Inst> {
        let origin =
            if index == 0 { 0 } else { block.insts.first().map_or(block.end_origin, |inst| inst.origin) };
        let size = if block.ends_in_trap() && !uses_slots(block) { 0 } else { self.size };
        let push = fixed(Instruction::with1(Code::Push_r64, Register::RBP), origin);
        let link = fixed(Instruction::with2(Code::Mov_rm64_r64, Register::RBP, Register::RSP), origin);
        let reserve = self.move_stack(-(size as i32), (self.reads_flags)(index), origin);
        [push, link].into_iter().chain(reserve).collect()
    }

    fn epilogue(&self, keeps_flags: bool, origin: u32) -> Vec<Inst> {
        let pop = fixed(Instruction::with1(Code::Pop_r64, Register::RBP), origin);
        self.move_stack(self.size as i32, keeps_flags, origin).into_iter().chain([pop]).collect()
    }
}

/// `live_in` has the places that each block needs.
pub fn build_where_needed(body: &mut Body, size: u32, live_in: &[Places]) {
    let (predecessors, count) = (body.predecessors(), body.blocks.len());
    let (needs, is_cold): (Vec<_>, Vec<_>) =
        body.blocks.iter().map(|block| (needs_frame(block), block.is_cold)).unzip();
    let bare =
        bare_blocks(&Vec::from_iter(0..count), |index| body.blocks[index].successors(), &needs, &is_cold);
    let builder = Builder { size, reads_flags: &|index| live_in[index] & super::inst::FLAGS != 0 };
    // A block that is added for some edges, with the index of the block that it is to come before.
    let mut added: Vec<(usize, Block)> = Vec::new();
    let mut prologues = vec![None; count];
    for index in (0..count).filter(|&index| !bare[index]) {
        let from_bare = predecessors[index].iter().filter(|&&before| bare[before]).count();
        let block = &mut body.blocks[index];
        if from_bare == predecessors[index].len() {
            block.insts.splice(..0, builder.prologue(index, block));
        } else if from_bare > 0 {
            prologues[index] = Some(count + added.len());
            added.push((index, on_edge(builder.prologue(index, block), index, block.is_cold)));
        }
    }
    for (index, block) in body.blocks.iter_mut().enumerate() {
        let origin = block.end_origin;
        match block.end {
            _ if bare[index] => {
                block.successors_mut().for_each(|target| *target = prologues[*target].unwrap_or(*target));
            }
            End::Exit if !block.ends_in_trap() => {
                let exit = block.insts.len() - 1;
                block.insts.splice(exit..exit, builder.epilogue(false, origin));
            }
            End::Jump(target) if bare[target] && block.handler.is_none() => {
                block.insts.extend(builder.epilogue((builder.reads_flags)(target), origin));
            }
            _ => {
                for target in block.successors_mut().filter(|target| bare[**target]) {
                    let epilogue = builder.epilogue((builder.reads_flags)(*target), origin);
                    added.push((
                        if is_cold[*target] { *target } else { index + 1 },
                        on_edge(epilogue, *target, true),
                    ));
                    *target = count + added.len() - 1;
                }
            }
        }
    }
    let places = Vec::from_iter(added.iter().map(|&(place, _)| place));
    body.blocks.extend(added.into_iter().map(|(_, block)| block));
    body.arrange(|index, _| index.checked_sub(count).map_or((index, 1), |new| (places[new], 0)));
}

fn on_edge(insts: Vec<Inst>, target: usize, is_cold: bool) -> Block {
    Block { end_origin: insts[0].origin, insts, end: End::Jump(target), handler: None, is_cold }
}
