//! An instruction, with the places that it reads and writes.
//!
//! A *place* is an integer register, the flags, or one of the first slots into which Cranelift spills registers.
//! Nothing takes the address of such a slot and the collector does not know of it, so it is as private as a
//! register. Vector registers and all other memory are not followed, and an instruction that writes them stays.
//!
//! The flags count as one place, since Cranelift never expects some to outlive an instruction that changes others.

use crate::machine_code::Target;
use cranelift_codegen::binemit::Reloc;
use iced_x86::{Code, Instruction, InstructionInfoFactory, Mnemonic, OpAccess, OpKind, Register};

/// A set of places. The registers have the processor's numbers.
pub type Places = u64;

pub const PLACES: usize = 64;
pub const REGISTERS: Places = 0xffff;
pub const STACK_POINTER: Places = 1 << 4;
pub const FRAME_POINTER: Places = 1 << 5;
pub const ALLOCATION_POINTER: Places = 1 << 15;
pub const FLAGS: Places = 1 << 16;
const FIRST_SLOT: i64 = 17;
pub const SLOTS: Places = !0 << FIRST_SLOT;

pub fn each(mut places: Places) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (places != 0).then(|| places.trailing_zeros() as usize);
        places &= places.wrapping_sub(1);
        place
    })
}

/// The number of the integer register that this is a part of.
pub fn number(register: Register) -> Option<usize> {
    register.is_gpr().then(|| register.full_register().number())
}

pub fn set_of(register: Register) -> Places {
    number(register).map_or(0, |number| 1 << number)
}

/// The low bytes of a register.
pub fn register(number: usize, bytes: usize) -> Register {
    let first = match bytes {
        8 => Register::RAX,
        4 => Register::EAX,
        2 => Register::AX,
        // ah to bh come between bl and spl.
        _ if number >= 4 => Register::AH,
        _ => Register::AL,
    };
    first + number as u32
}

/// What an instruction's distance refers to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Link {
    None,
    /// So many bytes past something outside the function. Of the two kinds of relocation that x86-64 code has,
    /// this has that of a call if `is_call`.
    Symbol {
        target: Target,
        offset: i64,
        is_call: bool,
    },
    /// The constant at this offset in Cranelift's output.
    Constant(u32),
    /// The jump table that ends the block.
    Table,
}

impl Link {
    pub fn kind(is_call: bool) -> Reloc {
        if is_call { Reloc::X86CallPCRel4 } else { Reloc::X86PCRel4 }
    }
}

/// What an instruction does with its first operand. It only reads the others. Unless it is `Opaque` it has no other
/// effect but on the flags, and its operands may be any registers.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Defines,
    Updates,
    Reads,
    Opaque,
}

#[derive(Clone, Copy)]
pub struct Inst {
    pub op: Instruction,
    pub link: Link,
    /// The offset in Cranelift's output of this, or of the instruction that it stands for.
    pub origin: u32,
    pub reads: Places,
    pub writes: Places,
    /// The places that it reads or writes and that cannot be exchanged for others.
    pub fixed_reads: Places,
    pub fixed_writes: Places,
    /// It changes more than its `writes`.
    pub has_effect: bool,
    pub form: Form,
}

fn form(op: &Instruction) -> Form {
    use Mnemonic::*;
    let is_high = |index| (Register::AH..=Register::BH).contains(&op.op_register(index));
    let is_immediate = |index| !matches!(op.op_kind(index), OpKind::Register | OpKind::Memory);
    let is_narrow = op.op0_register().is_gpr8() || op.op0_register().is_gpr16();
    match op.mnemonic() {
        _ if op.has_lock_prefix() || (0..op.op_count()).any(is_high) => Form::Opaque,
        // Cranelift has no use for the rest of the register that gets an overflow flag.
        Seto => Form::Defines,
        Mov | Movzx | Movsx | Movsxd | Lea if !is_narrow => Form::Defines,
        Xor if op.op0_register() == op.op1_register() && op.op0_kind() == op.op1_kind() && !is_narrow => {
            Form::Defines
        }
        Imul if op.op_count() == 3 && !is_narrow => Form::Defines,
        Imul if op.op_count() == 2 => Form::Updates,
        Add | Sub | And | Or | Xor | Neg | Not => Form::Updates,
        Shl | Shr | Sar | Rol | Ror if is_immediate(1) => Form::Updates,
        Cmove | Cmovne | Cmovl | Cmovle | Cmovg | Cmovge | Cmovb | Cmovbe | Cmova | Cmovae => Form::Updates,
        Sete | Setne | Setl | Setle | Setg | Setge | Setb | Setbe | Seta | Setae => Form::Updates,
        Cmp | Test => Form::Reads,
        _ => Form::Opaque,
    }
}

impl Inst {
    /// `first_spill` is the distance from `rsp` to the slots that are places.
    pub fn new(
        mut op: Instruction,
        origin: u32,
        first_spill: u32,
        info: &mut InstructionInfoFactory,
    ) -> Inst {
        op.set_code(super::shorten::for_any_register(&op));
        let mut inst = Inst::of_form(op, origin, form(&op));
        if inst.form == Form::Opaque {
            let operands = (0..op.op_count()).map(|index| op.op_register(index));
            // A vector instruction has no hidden use for the registers of its address.
            let free = match operands.clone().any(Register::is_xmm) {
                true => inst.address_registers() & !operands.fold(0, |set, register| set | set_of(register)),
                false => 0,
            };
            for used in info.info(&op).used_registers() {
                let place = set_of(used.register());
                let is_whole_write = used.access() == OpAccess::Write && used.register().size() >= 4;
                let is_read_only = matches!(used.access(), OpAccess::Read | OpAccess::CondRead);
                inst.fixed_reads |=
                    if is_whole_write || is_read_only && place & free != 0 { 0 } else { place };
                inst.fixed_writes |= if is_read_only { 0 } else { place };
            }
        }
        inst.note_slots(first_spill);
        inst.refresh();
        inst
    }

    /// One of the instructions that `form` lists, which does not use a slot.
    pub fn plain(op: Result<Instruction, iced_x86::IcedError>, origin: u32) -> Inst {
        let op = op.expect("the operands suit the instruction");
        let mut inst = Inst::of_form(op, origin, form(&op));
        inst.refresh();
        inst
    }

    pub fn copy(to: usize, from: usize, origin: u32) -> Inst {
        Inst::plain(Instruction::with2(Code::Mov_rm64_r64, register(to, 8), register(from, 8)), origin)
    }

    /// An instruction of which the caller knows more than its operands show, such as a call.
    pub fn fixed(op: Instruction, origin: u32, reads: Places, writes: Places) -> Inst {
        let inst = Inst::of_form(op, origin, Form::Opaque);
        Inst { reads, writes, fixed_reads: reads, fixed_writes: writes, ..inst }
    }

    fn of_form(op: Instruction, origin: u32, form: Form) -> Inst {
        let flags = |bits: u32| if bits == 0 { 0 } else { FLAGS };
        Inst {
            op,
            link: Link::None,
            origin,
            reads: 0,
            writes: 0,
            fixed_reads: flags(op.rflags_read()),
            fixed_writes: flags(op.rflags_modified()),
            has_effect: form == Form::Opaque || form != Form::Reads && op.op0_kind() == OpKind::Memory,
            form,
        }
    }

    fn note_slots(&mut self, first_spill: u32) {
        let start = self.op.memory_displacement64() as i64 - i64::from(first_spill);
        if self.op.memory_base() != Register::RSP || start < 0 {
            return;
        }
        let size = self.op.memory_size().size() as i64;
        let words = FIRST_SLOT + start / 8..=FIRST_SLOT + (start + size - 1) / 8;
        let slots = words.fold(0, |slots, place| slots | 1u64.unbounded_shl(place as u32));
        if self.op.code() == Code::Mov_rm64_r64 && slots != 0 {
            self.has_effect = false;
        } else {
            self.fixed_reads |= slots;
        }
        if self.op.op0_kind() == OpKind::Memory {
            self.fixed_writes |= if self.form == Form::Reads { 0 } else { slots };
        }
    }

    fn address_registers(&self) -> Places {
        set_of(self.op.memory_base()) | set_of(self.op.memory_index())
    }

    /// `xor r, r`, which does not depend on `r`.
    pub fn is_clearing(&self) -> bool {
        self.form == Form::Defines && self.op.mnemonic() == Mnemonic::Xor
    }

    /// The register that it reads and then writes as one operand, if any.
    pub fn updated(&self) -> Places {
        if self.form == Form::Updates { set_of(self.op.op0_register()) } else { 0 }
    }

    /// Works out `reads` and `writes` again, after a change to the operands.
    pub fn refresh(&mut self) {
        (self.reads, self.writes) = (self.fixed_reads | self.address_registers(), self.fixed_writes);
        if self.form != Form::Opaque {
            let first = set_of(self.op.op0_register());
            self.reads |= if self.form == Form::Defines { 0 } else { first };
            self.reads |= if self.is_clearing() { 0 } else { set_of(self.op.op1_register()) };
            self.writes |= if self.form == Form::Reads { 0 } else { first };
        }
    }

    /// Exchanges each register that is only read for `read` of it, and the one that is written for `written` of
    /// it. Fixed registers stay.
    pub fn rename(&mut self, read: impl Fn(usize) -> usize, written: impl Fn(usize) -> usize) {
        let exchange = |old: Register, new: &dyn Fn(usize) -> usize| match number(old) {
            Some(number) => register(new(number), old.size()),
            None => old,
        };
        if self.address_registers() != 0 && self.address_registers() & self.fixed_reads == 0 {
            self.op.set_memory_base(exchange(self.op.memory_base(), &read));
            self.op.set_memory_index(exchange(self.op.memory_index(), &read));
        }
        if self.form != Form::Opaque {
            let first =
                exchange(self.op.op0_register(), if self.form == Form::Reads { &read } else { &written });
            let second = if self.is_clearing() { first } else { exchange(self.op.op1_register(), &read) };
            self.op.set_op0_register(first);
            self.op.set_op1_register(second);
        }
        self.refresh();
    }

    /// The registers that `rename` leaves as they are.
    pub fn pinned_reads(&self) -> Places {
        let address = self.address_registers();
        self.fixed_reads | if address & self.fixed_reads == 0 { 0 } else { address }
    }

    /// The destination and the source, if it copies one place to another.
    pub fn as_copy(&self) -> Option<(usize, usize)> {
        let place = |register, slots: Places| number(register).or_else(|| each(slots & SLOTS).next());
        if !matches!(self.op.code(), Code::Mov_rm64_r64 | Code::Mov_r64_rm64) {
            return None;
        }
        place(self.op.op0_register(), self.writes).zip(place(self.op.op1_register(), self.reads))
    }

    pub fn is_call(&self) -> bool {
        self.op.mnemonic() == Mnemonic::Call
    }
}
