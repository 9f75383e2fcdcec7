//! Each test gives a function's body before and after, which GNU's assembler encodes. A function returns rax, `ml`
//! is an ML function of rdi, and the slots from `[rsp + 16]` up are Cranelift's.

use super::{Conventions, polish};
use crate::disassemble::{Piece, disassemble, printer};
use crate::machine_code::{FrameSite, HandlerSite, MachineCode, Relocation, Target};
use crate::polish::Landmarks;
use bareml_ssa::{Block, Func};
use cranelift_codegen::binemit::Reloc;
use object::{Object, ObjectSection, ObjectSymbol, RelocationTarget};
use std::process::Command;
use target_lexicon::Architecture;

/// `ENTER` and `LEAVE` stand for Cranelift's prologue and epilogue, and `BUILD` and `DROP` for ours.
fn assembled(text: &str) -> MachineCode {
    let text = (text.replace("ENTER", "BUILD").replace("LEAVE", "add rsp, 32; mov rsp, rbp; pop rbp; ret"))
        .replace("BUILD", "push rbp; mov rbp, rsp; sub rsp, 32")
        .replace("DROP", "add rsp, 32; pop rbp");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.s"), format!(".intel_syntax noprefix\n{text}\n")).unwrap();
    let status = Command::new("x86_64-linux-gnu-as").arg("a.s").current_dir(&folder).status().unwrap();
    assert!(status.success(), "{text}");
    let bytes = std::fs::read(folder.path().join("a.out")).unwrap();
    let file = object::File::parse(&*bytes).unwrap();
    let section = file.section_by_name(".text").unwrap();
    let relocation = |(offset, found): (u64, object::Relocation)| {
        let RelocationTarget::Symbol(symbol) = found.target() else { panic!("{found:?}") };
        let target = Target::External(file.symbol_by_index(symbol).unwrap().name().unwrap().into());
        Relocation { offset: offset as u32, kind: Reloc::X86PCRel4, target, addend: found.addend() }
    };
    MachineCode {
        func: Func::from_u32(0),
        bytes: section.data().unwrap().into(),
        alignment: 16,
        relocations: section.relocations().map(relocation).collect(),
        frames: vec![],
        handlers: vec![],
        table_ends: Vec::from_iter(file.symbol_by_name("table_end").map(|end| end.address() as u32)),
        call_spans: vec![],
        line_spans: vec![],
        listing: String::new(),
    }
}

/// What the code says, whichever encodings it has.
fn text(code: &MachineCode) -> String {
    let (pieces, mut print) = (disassemble(Architecture::X86_64, code), printer(Architecture::X86_64));
    let number = |offset: u32| pieces.range(..offset).count();
    let lines = pieces.iter().map(|(&start, piece)| match piece {
        Piece::Table(targets) => {
            format!("{:?}", Vec::from_iter(targets.iter().map(|&target| number(target))))
        }
        Piece::Instruction(instruction, _) => {
            let end = start + instruction.length;
            let target = match code.relocations.iter().find(|found| (start..end).contains(&found.offset)) {
                Some(found) => format!("{:?}+{}", found.target, found.addend + i64::from(end - found.offset)),
                None => instruction.target.map_or(String::new(), |target| format!("#{}", number(target))),
            };
            print(&code.bytes[start as usize..]).replace('@', &target)
        }
    });
    Vec::from_iter(lines).join("; ")
}

#[track_caller]
fn check(code: &mut MachineCode, expected: &str) {
    let conventions = Conventions::for_tests(Target::External("stub".into()), Target::External("ml".into()));
    polish(code, &conventions, Landmarks { first_spill: 16, first_cold: u32::MAX });
    assert_eq!(text(code), text(&assembled(expected)));
}

#[track_caller]
fn becomes(before: &str, after: &str) {
    check(&mut assembled(before), after);
}

/// Only its frame goes.
#[track_caller]
fn stays(body: &str) {
    becomes(&format!("ENTER; {body}; LEAVE"), &format!("{body}; ret"));
}

#[test]
fn only_the_path_that_calls_has_a_frame() {
    becomes(
        "ENTER; test rdi, rdi; je 1f; mov [rsp], rdi; call ml; add rax, [rsp]; LEAVE; 1: mov eax, 1; LEAVE",
        "test rdi, rdi; je 1f; BUILD; mov [rsp], rdi; call ml; add rax, [rsp]; DROP; ret; 1: mov eax, 1; ret",
    );
}

#[test]
fn a_loop_that_calls_keeps_its_frame() {
    becomes(
        "ENTER; 1: call ml; mov rdi, [rax]; test rdi, rdi; jne 1b; LEAVE",
        "BUILD; 1: call ml; mov rdi, [rax]; test rdi, rdi; jne 1b; DROP; ret",
    );
}

#[test]
fn a_heap_check_builds_the_frame_only_if_it_fails() {
    becomes(
        "ENTER; mov rax, r15; add rax, -16; mov r15, rax; test rax, 0x2000000; je 2f
         1: mov rax, r15; mov [rax], rdi; LEAVE
         2: mov [rsp], rdi; call stub; mov rdi, [rsp]; jmp 1b",
        "add r15, -16; test r15, 0x2000000; je 2f
         1: mov rax, r15; mov [r15], rdi; ret
         2: BUILD; mov [rsp], rdi; call stub; mov rdi, [rsp]; DROP; jmp 1b",
    );
}

#[test]
fn building_the_frame_keeps_flags_that_are_still_needed() {
    becomes(
        "ENTER; cmp rdi, rsi; jl 1f; cmp rdi, rsi; cmove rdi, rdx; call ml; LEAVE; 1: mov eax, 1; LEAVE",
        "cmp rdi, rsi; jl 1f; push rbp; mov rbp, rsp; lea rsp, [rsp - 32]; cmove rdi, rdx; call ml; DROP; ret
         1: mov eax, 1; ret",
    );
}

#[test]
fn roots_and_handlers_follow_their_call_and_the_smaller_frame() {
    let restore = "mov rbx, [rsp + 16]; LEAVE";
    let mut code = assembled(&format!(
        "ENTER; mov [rsp + 16], rbx; mov rbx, rdi; mov [rsp], rbx; call ml; {restore}; mov rax, [rsp]; {restore}"
    ));
    let return_offset = code.relocations[0].offset + 4;
    let (point, dynamic_roots) = ((Block::ENTRY, 0), vec![(32, 24)]);
    code.frames.push(FrameSite { return_offset, point, request: 0, roots: vec![], dynamic_roots });
    code.handlers.push(HandlerSite { return_offset, code_offset: return_offset + 14, frame_size: 32 });
    let conventions = Conventions::for_tests(Target::External("stub".into()), Target::External("ml".into()));
    polish(&mut code, &conventions, Landmarks { first_spill: 16, first_cold: u32::MAX });
    let leave = "add rsp, 16; pop rbp; ret";
    let expected = format!(
        "push rbp; mov rbp, rsp; sub rsp, 16; mov [rsp], rdi; call ml; {leave}; mov rax, [rsp]; {leave}"
    );
    assert_eq!(code.bytes, assembled(&expected).bytes);
    let (frame, handler) = (&code.frames[0], &code.handlers[0]);
    assert_eq!((frame.return_offset, &frame.dynamic_roots[..]), (17, &[(16, 8)][..]));
    assert_eq!((handler.return_offset, handler.code_offset, handler.frame_size), (17, 23, 16));
}

#[test]
fn an_unusual_frame_is_left_alone() {
    let code = "push rbp; mov rbp, rsp; sub rsp, 0x10000; mov rcx, rdi; add rsp, 0x10000; pop rbp; ret";
    becomes(code, code);
}

#[test]
fn copies_go_unless_both_values_are_needed() {
    becomes(
        "ENTER; mov rcx, [rdi]; mov rdx, rcx; add rdx, rsi; mov rax, rdx; LEAVE",
        "mov rax, [rdi]; add rax, rsi; ret",
    );
    stays("mov rax, rdi; imul rax, rsi; xor rax, rdi");
    // A shift needs its count in cl, and a division its operand in rax.
    stays("mov rax, rdi; mov rcx, rsi; shl rax, cl");
    stays("mov rax, rdi; cqo; idiv rsi; mov rax, rdx");
}

#[test]
fn a_value_that_outlives_a_call_of_c_stays_in_a_register_that_c_keeps() {
    becomes(
        "ENTER; mov rbx, [rdi]; call function_of_c; mov rax, rbx; LEAVE",
        "BUILD; mov rbx, [rdi]; call function_of_c; mov rax, rbx; DROP; ret",
    );
}

#[test]
fn what_is_not_understood_stays_with_its_operands() {
    stays("mov rcx, [rdi]; movq xmm0, rcx; pmovmskb edx, xmm0; popcnt r8, rdi; mov eax, 1");
    becomes(
        "ENTER; mov rcx, rdi; movdqu [rcx + 8], xmm0; mov eax, 1; LEAVE",
        "movdqu [rdi + 8], xmm0; mov eax, 1; ret",
    );
}

#[test]
fn addresses_are_folded_and_not_spilled() {
    becomes(
        "ENTER; lea rax, [rip + globals]; mov [rsp + 16], rax; call ml; mov rcx, [rsp + 16]; mov qword ptr [rcx + 8], 5; LEAVE",
        "BUILD; call ml; mov qword ptr [rip + globals + 8], 5; DROP; ret",
    );
    // The collector reads the lowering's own slots.
    becomes("ENTER; mov [rsp + 8], rdi; call ml; LEAVE", "BUILD; mov [rsp + 8], rdi; call ml; DROP; ret");
}

#[test]
fn a_fact_must_hold_on_every_path() {
    stays(
        "lea rcx, [rip + globals]; test rdi, rdi; je 1f; mov rcx, [rdi]; 1: mov rax, [rcx]; add rax, rsi; xor rax, rdx",
    );
}

#[test]
fn an_overflow_test_is_one_branch() {
    becomes(
        "ENTER; add rax, rdi; seto cl; test cl, cl; jne 1f; LEAVE; 1: ud2",
        "add rax, rdi; jo 1f; ret; 1: ud2",
    );
    becomes(
        "ENTER; add rax, rdi; seto cl; xor rax, rsi; test cl, cl; jne 1f; LEAVE; 1: ud2",
        "add rax, rdi; seto cl; xor rax, rsi; test cl, cl; jne 1f; ret; 1: ud2",
    );
}

#[test]
fn a_comparison_is_repeated_if_its_operand_has_changed() {
    stays("cmp rdi, rsi; cmovl rdi, rdx; cmp rdi, rsi; cmove rax, rdi");
}

#[test]
fn a_loop_is_rotated() {
    becomes(
        "ENTER; 1: test rax, rax; je 2f; mov rax, [rax]; jmp 1b; 2: LEAVE",
        "test rax, rax; je 2f; 1: mov rax, [rax]; test rax, rax; jne 1b; 2: ret",
    );
}

#[test]
fn a_table_loses_its_bound_only_if_a_trap_is_beyond_it() {
    let jump =
        "lea rsi, [rip + 0f]; movsxd rcx, dword ptr [rsi + rdx * 4]; add rsi, rcx; jmp rsi; 0: .long 1f - 0b";
    let clamped = format!("mov edx, 1; cmp edi, edx; cmovb edx, edi; {jump}, 2f - 0b; table_end:");
    becomes(
        &format!("ENTER; {clamped} 1: LEAVE; 2: ud2"),
        &format!("mov edx, edi; {jump}; table_end: 1: ret"),
    );
    becomes(
        &format!("ENTER; {clamped} 1: LEAVE; 2: neg rax; LEAVE"),
        &format!("{clamped} 1: ret; 2: neg rax; ret"),
    );
}

#[test]
fn a_loop_after_a_slow_path_that_is_always_taken_is_not_cold() {
    becomes(
        "ENTER; jmp 3f; 1: test rax, rax; je 2f; mov rax, [rax]; jmp 1b; 2: LEAVE; 3: call stub; jmp 1b",
        "jmp 3f; 0: test rax, rax; je 2f; 1: mov rax, [rax]; test rax, rax; jne 1b; 2: DROP; ret
         3: BUILD; call stub; jmp 0b",
    );
}
