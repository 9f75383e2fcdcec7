//! Picks shorter instructions that do the same. Less code takes less of the caches.

use super::blocks::Body;
use super::inst::{FLAGS, Inst, Link, Places, number, register};
use super::liveness::live_before;
use iced_x86::{Code, Instruction, MemoryOperand, OpKind, Register};

/// Each operation with an immediate in its general form, its form for rax alone, and its form for one signed byte.
const FORMS: [(Code, Code, Option<Code>); 21] = {
    use Code::*;
    [
        (Add_rm64_imm32, Add_RAX_imm32, Some(Add_rm64_imm8)),
        (Sub_rm64_imm32, Sub_RAX_imm32, Some(Sub_rm64_imm8)),
        (And_rm64_imm32, And_RAX_imm32, Some(And_rm64_imm8)),
        (Or_rm64_imm32, Or_RAX_imm32, Some(Or_rm64_imm8)),
        (Xor_rm64_imm32, Xor_RAX_imm32, Some(Xor_rm64_imm8)),
        (Cmp_rm64_imm32, Cmp_RAX_imm32, Some(Cmp_rm64_imm8)),
        (Test_rm64_imm32, Test_RAX_imm32, None),
        (Add_rm32_imm32, Add_EAX_imm32, Some(Add_rm32_imm8)),
        (Sub_rm32_imm32, Sub_EAX_imm32, Some(Sub_rm32_imm8)),
        (And_rm32_imm32, And_EAX_imm32, Some(And_rm32_imm8)),
        (Or_rm32_imm32, Or_EAX_imm32, Some(Or_rm32_imm8)),
        (Xor_rm32_imm32, Xor_EAX_imm32, Some(Xor_rm32_imm8)),
        (Cmp_rm32_imm32, Cmp_EAX_imm32, Some(Cmp_rm32_imm8)),
        (Test_rm32_imm32, Test_EAX_imm32, None),
        (Add_rm8_imm8, Add_AL_imm8, None),
        (Sub_rm8_imm8, Sub_AL_imm8, None),
        (And_rm8_imm8, And_AL_imm8, None),
        (Or_rm8_imm8, Or_AL_imm8, None),
        (Xor_rm8_imm8, Xor_AL_imm8, None),
        (Cmp_rm8_imm8, Cmp_AL_imm8, None),
        (Test_rm8_imm8, Test_AL_imm8, None),
    ]
};

/// The general form of an instruction that has one for rax alone, so that its register can be changed.
pub fn for_any_register(op: &Instruction) -> Code {
    use Code::*;
    match op.code() {
        code if number(op.op0_register()) != Some(0) || !has_immediate(op) => code,
        Add_AX_imm16 => Add_rm16_imm16,
        Sub_AX_imm16 => Sub_rm16_imm16,
        And_AX_imm16 => And_rm16_imm16,
        Or_AX_imm16 => Or_rm16_imm16,
        Xor_AX_imm16 => Xor_rm16_imm16,
        Cmp_AX_imm16 => Cmp_rm16_imm16,
        Test_AX_imm16 => Test_rm16_imm16,
        code => FORMS.iter().find(|forms| forms.1 == code).map_or(code, |forms| forms.0),
    }
}

fn has_immediate(op: &Instruction) -> bool {
    op.op_count() == 2 && !matches!(op.op1_kind(), OpKind::Register | OpKind::Memory)
}

/// The registers may not be changed after this.
pub fn shorten(body: &mut Body, live_in: &[Places]) {
    for block in &mut body.blocks {
        let mut live = block.live_out(live_in);
        for index in (0..block.insts.len()).rev() {
            if index > 0
                && let Some(sum) = as_sum(&block.insts[index - 1], &block.insts[index], live)
            {
                block.insts[index - 1] = sum;
                block.insts.remove(index);
                continue;
            }
            let inst = &mut block.insts[index];
            live = live_before(inst, live);
            inst.op = shortest(inst).unwrap_or(inst.op);
        }
    }
}

/// `mov a, b; add a, n` is `lea a, [b + n]`, if nothing needs the flags.
fn as_sum(copy: &Inst, add: &Inst, live_after: Places) -> Option<Inst> {
    if !matches!(add.op.code(), Code::Add_rm64_imm32 | Code::Add_rm64_imm8) || live_after & FLAGS != 0 {
        return None;
    }
    let (to, from) =
        copy.as_copy().filter(|&(to, from)| from < 16 && number(add.op.op0_register()) == Some(to))?;
    let sum = MemoryOperand::with_base_displ(register(from, 8), add.op.immediate(1) as i64);
    Some(Inst::plain(Instruction::with2(Code::Lea_r64_m, register(to, 8), sum), add.origin))
}

fn shortest(inst: &Inst) -> Option<Instruction> {
    let (mut op, first) = (inst.op, number(inst.op.op0_register()));
    if inst.is_clearing() {
        return Instruction::with2(Code::Xor_rm32_r32, register(first?, 4), register(first?, 4)).ok();
    }
    if !has_immediate(&op) || inst.link != Link::None {
        return None;
    }
    let is_wide = op.op1_kind() == OpKind::Immediate32to64;
    let value = if is_wide { op.immediate32to64() } else { i64::from(op.immediate(1) as i32) };
    // A mask of seven bits gives the same flags at any width.
    if let (Code::Test_rm64_imm32 | Code::Test_rm32_imm32, 0..0x80, Some(first)) = (op.code(), value, first) {
        op = Instruction::with2(Code::Test_rm8_imm8, register(first, 1), value as i32).ok()?;
    }
    match (*FORMS.iter().find(|forms| forms.0 == op.code())?, i8::try_from(value)) {
        ((_, _, Some(small)), Ok(byte)) => {
            op.set_code(small);
            op.set_op1_kind(if is_wide { OpKind::Immediate8to64 } else { OpKind::Immediate8to32 });
            op.set_immediate8(byte as u8);
        }
        ((_, for_rax, _), _) if op.op0_register().full_register() == Register::RAX => op.set_code(for_rax),
        _ => {}
    }
    Some(op)
}
