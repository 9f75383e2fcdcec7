//! Each test gives code before and after, which GNU's assembler encodes. A function returns x2.

use super::{Conventions, polish};
use crate::disassemble::printer;
use crate::machine_code::{FrameSite, HandlerSite, MachineCode, Relocation, Target};
use bareml_ssa::{Block, Func};
use cranelift_codegen::binemit::Reloc;
use object::{Object, ObjectSection};
use std::process::Command;
use target_lexicon::{Aarch64Architecture, Architecture};

const PROLOGUE: &str = "stp x29, x30, [sp, -16]!; mov x29, sp";

fn assembled(text: &str) -> MachineCode {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.s"), format!("{text}\n")).unwrap();
    let status = Command::new("aarch64-linux-gnu-as").arg("a.s").current_dir(&folder).status().unwrap();
    assert!(status.success(), "{text}");
    let bytes = std::fs::read(folder.path().join("a.out")).unwrap();
    let file = object::File::parse(&*bytes).unwrap();
    let section = file.section_by_name(".text").unwrap();
    let call = |(offset, _)| Relocation {
        offset: offset as u32,
        kind: Reloc::Arm64Call,
        target: Target::External("function_of_c".into()),
        addend: 0,
    };
    MachineCode {
        func: Func::from_u32(0),
        bytes: section.data().unwrap().into(),
        alignment: 4,
        relocations: section.relocations().map(call).collect(),
        frames: vec![],
        handlers: vec![],
        table_ends: vec![],
        call_spans: vec![],
        line_spans: vec![],
        listing: String::new(),
    }
}

#[track_caller]
fn check(code: &mut MachineCode, expected: &str) {
    polish(code, &Conventions::returning(1 << 2), u32::MAX);
    let mut print = printer(Architecture::Aarch64(Aarch64Architecture::Aarch64));
    let text = Vec::from_iter(code.bytes.chunks(4).take(30).map(&mut print)).join("; ");
    assert!(code.bytes == assembled(expected).bytes, "expected {expected}\nfound {text}");
}

#[track_caller]
fn becomes(before: &str, after: &str) {
    check(&mut assembled(before), after);
}

#[track_caller]
fn stays(code: &str) {
    becomes(code, code);
}

#[test]
fn a_branch_reads_the_overflow_flag_itself() {
    becomes(
        "adds x2, x2, x3; cset x0, vs; tst w0, 255; b.ne 1f; ret; 1: udf 0",
        "adds x2, x2, x3; b.vs 1f; ret; 1: udf 0",
    );
    becomes(
        "adds x2, x2, x3; cset x0, vs; tst w0, 255; b.eq 1f; udf 0; 1: str x0, [x2]; ret",
        "adds x2, x2, x3; cset x0, vs; b.vc 1f; udf 0; 1: str x0, [x2]; ret",
    );
    // The flags have changed since, or are read again.
    stays("adds x2, x2, x3; cset x0, vs; subs x2, x2, x4; tst w0, 255; b.ne 1f; ret; 1: udf 0");
    stays("adds x2, x2, x3; cset x0, vs; tst w0, 255; b.ne 1f; cset x2, eq; ret; 1: udf 0");
}

#[test]
fn constants_become_immediates() {
    becomes("mov x0, 1; adds x2, x0, x2; ret", "adds x2, x2, 1; ret");
    becomes("mov w0, -5; adds w2, w2, w0; ret", "subs w2, w2, 5; ret");
    becomes("mov x0, 0; str x0, [x2]; ret", "str xzr, [x2]; ret");
    stays("mov x0, 1; subs x2, x0, x2; ret");
    stays("mov x0, 4096; adds x2, x2, x0; ret");
    stays("mov w0, -5; adds x2, x2, x0; ret");
    stays("mov x0, 1; subs x2, xzr, x0; ret");
    stays("mov x0, 0; movk x0, 1, lsl 16; str x0, [x2]; ret");
    stays("mov x0, 0; str d0, [x2]; strb w3, [x2, x0]; ret");
}

#[test]
fn a_narrow_value_is_extended_once() {
    becomes("ldrb w0, [x2]; uxtb w2, w0; ret", "ldrb w2, [x2]; ret");
    becomes("add w0, w2, w3; mov w2, w0; ret", "add w2, w2, w3; ret");
    stays("add x0, x2, x3; mov w2, w0; ret");
    stays("ldrsb w0, [x2]; uxtb w2, w0; ret");
    stays("ldrh w0, [x2]; uxtb w2, w0; ret");
}

#[test]
fn a_heap_check_works_on_the_allocation_pointer() {
    becomes(
        "mov x0, x21; sub x0, x0, 8; mov x21, x0; tbz w0, 25, 1f; mov x1, x21; str x2, [x1]; ret; 1: udf 0",
        "sub x21, x21, 8; tbz w21, 25, 1f; str x2, [x21]; ret; 1: udf 0",
    );
}

#[test]
fn a_copy_stays_while_the_two_differ() {
    stays("mov x0, x2; add x2, x2, 1; str x0, [x2]; ret");
    stays("mov w0, w2; str x0, [x2]; ret");
    stays("mov x19, x0; bl f; str x19, [x2]; ret");
    // The old value of x2 is read in between, and the source is read in another block.
    stays("add x0, x3, 1; str x2, [x4]; mov x2, x0; ret");
    stays("add x0, x3, 1; mov x2, x0; 1: subs x2, x2, x0; b.ne 1b; ret");
    // Only one way in has the copy.
    stays("cbz x3, 1f; mov x0, x4; 1: str x0, [x2]; ret");
}

#[test]
fn nothing_passes_an_unknown_instruction() {
    stays("mov x0, x3; mov x1, 0; ldaxr x3, [x5]; str x0, [x2]; dmb ish; str x1, [x2, 8]; ret");
}

#[test]
fn neighbouring_words_are_paired() {
    becomes("ldr x0, [x2, 8]; ldr x2, [x2]; add x2, x2, x0; ret", "ldp x2, x0, [x2]; add x2, x2, x0; ret");
    becomes(
        "stur d0, [sp, -8]; str x3, [sp, 16]; str d1, [sp]; ret",
        "stp d0, d1, [sp, -8]; str x3, [sp, 16]; ret",
    );
    becomes("str x3, [x2]; add x4, x3, 1; str x4, [x2, 8]; ret", "add x4, x3, 1; stp x3, x4, [x2]; ret");
    // The first changes the base; a tag leaves the offsets odd; a store between may be to either.
    stays("ldr x2, [x2]; ldr x2, [x2, 8]; ret");
    stays("stur x0, [x2, 7]; stur x1, [x2, 15]; ret");
    stays("ldr x0, [x2]; str x3, [x4]; ldr x1, [x2, 8]; add x2, x0, x1; ret");
    stays("str x3, [x2]; add x3, x3, 1; str x3, [x2, 8]; ret");
    stays("str x3, [x2, 512]; str x4, [x2, 520]; str w5, [x2]; str x6, [x2, 8]; str d0, [x2, 16]; ret");
}

#[test]
fn a_loop_is_rotated() {
    becomes(
        "1: cbz x3, 2f; add x2, x2, 1; ldr x3, [x3]; b 1b; 2: ret",
        "cbz x3, 2f; 1: add x2, x2, 1; ldr x3, [x3]; cbnz x3, 1b; 2: ret",
    );
    stays("1: bl f; cbz x0, 2f; add x0, x0, 1; b 1b; 2: ret");
    stays("1: b 1b");
}

#[test]
fn constants_and_bases_leave_a_loop() {
    let looping =
        |before: &str, body: &str| format!("{PROLOGUE}; {before}; 1: {body}; subs x3, x3, 1; b.ne 1b; ret");
    becomes(
        &looping(
            "",
            "mov x0, 3; movk x0, 5, lsl 16; mul x2, x2, x0; mov x1, 3; movk x1, 5, lsl 16; mul x2, x2, x1",
        ),
        &looping("mov x28, 3; movk x28, 5, lsl 16", "mul x2, x2, x28; mul x2, x2, x28"),
    );
    becomes(
        &looping("", "add x0, x4, x3, lsl 3; ldr x2, [x0, 8]; add x1, x3, x5; strb w2, [x1, 8]"),
        &looping("add x28, x4, 8; add x27, x5, 8", "ldr x2, [x28, x3, lsl 3]; strb w2, [x27, x3]"),
    );
    // The base changes; the scale is another; the address is read again; the index changes first.
    stays(&looping("", "add x0, x4, x3, lsl 3; ldr x4, [x0, 8]"));
    stays(&looping("", "add x0, x4, x3, lsl 4; ldr x2, [x0, 8]"));
    stays(&looping("", "add x2, x4, x3, lsl 3; str x5, [x2, 8]"));
    stays(&looping("", "add x0, x4, x3, lsl 3; str x0, [x0, 8]"));
    stays(&looping("", "add x0, x4, x3, lsl 3; ldr x3, [x5]; str x2, [x0, 8]"));
    // There is another way in.
    stays(&looping("cbz x2, 2f", "mov x0, 3; mul x2, x2, x0; 2: add x2, x2, 1"));
}

#[test]
fn a_register_that_is_live_across_a_loop_is_not_free() {
    becomes(
        &format!("{PROLOGUE}; 1: mov x0, 3; mul x2, x2, x0; cbnz x2, 1b; str x28, [x2]; ret"),
        &format!("{PROLOGUE}; mov x27, 3; 1: mul x2, x2, x27; cbnz x2, 1b; str x28, [x2]; ret"),
    );
}

#[test]
fn a_branch_that_would_not_reach_goes_over_a_jump() {
    let far = ".rept 8200; add x2, x2, 1; .endr";
    becomes(
        &format!("1: tbnz w2, 3, 3f; b 2f; 3: {far}; b 1b; 2: ret"),
        &format!("tbnz w2, 3, 1f; b 2f; 1: {far}; tbz w2, 3, 2f; b 1b; 2: ret"),
    );
}

#[test]
fn tables_and_constants_move_with_the_code() {
    let table = |dead: &str| {
        format!(
            "{dead} adr x0, 1f; ldrsw x1, [x0, w2, uxtw 2]; add x0, x0, x1; br x0; 1: .word 3f - 1b, 2f - 1b;
             2: {dead} ldr d0, 4f; 3: ret; .balign 8, 0; 4: .double 1.5"
        )
    };
    let mut code = assembled(&table("mov x9, 7;"));
    code.table_ends.push(28);
    check(&mut code, &table(""));
    assert_eq!(code.table_ends, [24]);
}

#[test]
fn no_register_is_saved_and_the_tables_follow() {
    let function = |saves: &str, restores: &str| {
        format!(
            "stp x29, x30, [sp, -16]!; mov x29, sp; {saves} sub sp, sp, 16; bl f; add sp, sp, 16; {restores}
             ldp x29, x30, [sp], 16; ret; udf 1"
        )
    };
    let mut code = assembled(&function(
        "str x28, [sp, -16]!; stp x19, x20, [sp, -16]!; stp d8, d9, [sp, -16]!;",
        "ldp d8, d9, [sp], 16; ldp x19, x20, [sp], 16; ldr x28, [sp], 16;",
    ));
    code.handlers.push(HandlerSite { return_offset: 28, code_offset: 52, frame_size: 64 });
    let (point, dynamic_roots) = ((Block::ENTRY, 0), vec![(64, 56)]);
    code.frames.push(FrameSite { return_offset: 28, point, request: 0, roots: vec![], dynamic_roots });
    check(&mut code, &function("", ""));
    let (handler, frame) = (&code.handlers[0], &code.frames[0]);
    assert_eq!((handler.return_offset, handler.code_offset, handler.frame_size), (16, 28, 16));
    assert_eq!(
        (frame.return_offset, &frame.dynamic_roots[..], code.relocations[0].offset),
        (16, &[(16, 8)][..], 12)
    );
}

#[test]
fn only_the_paths_that_call_or_use_slots_have_a_frame() {
    let (build, drop) = (format!("{PROLOGUE}; sub sp, sp, 16"), "add sp, sp, 16; ldp x29, x30, [sp], 16");
    for work in ["bl f", "str x2, [sp]"] {
        becomes(
            &format!("{build}; cbz x2, 1f; {work}; {drop}; ret; 1: mov x2, 1; {drop}; ret"),
            &format!("cbz x2, 1f; {build}; {work}; {drop}; ret; 1: mov x2, 1; ret"),
        );
    }
    stays(&format!("{build}; 1: bl f; cbnz x2, 1b; {drop}; ret"));
}
