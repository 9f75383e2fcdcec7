//! The stubs for x86-64. The allocation pointer is r15.

use crate::{entry_points, frames, heap, stack, trace};
use core::arch::{asm, naked_asm};

/// Starts a stub by making a frame, and tells debuggers of it.
macro_rules! enter_frame {
    () => {
        ".cfi_startproc
        push rbp
        .cfi_def_cfa_offset 16
        .cfi_offset rbp, -16
        mov rbp, rsp
        .cfi_def_cfa_register rbp"
    };
}

/// Defines a stub that saves what the C convention does not, around a call of an entry point.
macro_rules! preserving_stub {
    ($(#[$attribute:meta])* $name:ident => $target:path) => {
        $(#[$attribute])*
        // SAFETY: the body keeps every register but r15, and the stack is aligned at the call.
        #[unsafe(naked)]
        unsafe extern "C" fn $name() {
            naked_asm!(
                enter_frame!(),
                ".irp name, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11",
                "push \\name",
                ".endr",
                "sub rsp, 264",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
                "movups [rsp + 16 * \\n], xmm\\n",
                ".endr",
                "mov rdx, rbp",
                "mov rcx, r15",
                "call {target}",
                "mov r15, rax",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
                "movups xmm\\n, [rsp + 16 * \\n]",
                ".endr",
                "add rsp, 264",
                ".irp name, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax",
                "pop \\name",
                ".endr",
                "pop rbp",
                ".cfi_def_cfa rsp, 8",
                "ret",
                ".cfi_endproc",
                target = sym $target,
            )
        }
    };
}

// SAFETY: the log always has room for one entry, and every register is kept.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_remember() {
    naked_asm!(
        ".cfi_startproc",
        "push rax",
        ".cfi_def_cfa_offset 16",
        "mov rax, [rip + {log}]",
        "mov [rax], rdi",
        "mov [rax + 8], rsi",
        "add rax, 16",
        "mov [rip + {log}], rax",
        "cmp rax, [rip + {log} + 8]",
        "pop rax",
        ".cfi_def_cfa_offset 8",
        "je {full}",
        "ret",
        ".cfi_endproc",
        log = sym heap::LOG_CURSOR,
        full = sym super::log_full,
    )
}

macro_rules! raising_stub {
    ($name:ident => $target:path) => {
        // SAFETY: the body makes a frame, which also aligns the stack, and never returns.
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            naked_asm!(enter_frame!(), "mov rsi, rbp", "mov rdx, r15", "call {raise}", "ud2", ".cfi_endproc", raise = sym $target)
        }
    };
}

// SAFETY: the body does what `Trace::restart` would, and keeps every register.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_note_raise() {
    naked_asm!(
        ".cfi_startproc",
        "inc qword ptr [rip + {trace}]",
        "push rax",
        ".cfi_def_cfa_offset 16",
        "mov rax, [rsp + 8]",
        "mov [rip + {trace} + 8], rax",
        "pop rax",
        ".cfi_def_cfa_offset 8",
        "mov qword ptr [rip + {trace} + 16], 0",
        "ret",
        ".cfi_endproc",
        trace = sym trace::TRACE,
    )
}

// SAFETY: r11 never holds a result.
#[unsafe(naked)]
#[unsafe(export_name = "bareml_marked_frame")]
pub unsafe extern "C" fn mark() {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_def_cfa rbp, 16",
        ".cfi_offset rbp, -16",
        ".skip {skipped}",
        "mov r11, [rip + {end}]",
        "sub r11, 8",
        "mov [rip + {end}], r11",
        "jmp [r11]",
        ".cfi_endproc",
        skipped = const super::MARK_OFFSET,
        end = sym stack::MARKS_END,
    )
}

// SAFETY: the body never returns, so it need keep nothing.
#[unsafe(naked)]
#[unsafe(export_name = "bareml_enter")]
pub unsafe extern "C" fn enter(main: *const u8, stack_top: usize, allocation_pointer: usize) -> ! {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined rip",
        "mov rsp, rsi",
        "mov r15, rdx",
        "xor ebp, ebp",
        "call rdi",
        "mov rdi, r15",
        "call {returned}",
        ".cfi_endproc",
        returned = sym entry_points::main_returned,
    )
}

#[inline(always)]
pub unsafe fn resume(
    code: usize,
    frame: usize,
    stack: usize,
    exception: u64,
    allocation_pointer: usize,
) -> ! {
    // SAFETY: the caller found a handler in that frame.
    unsafe {
        asm!(
            "mov rbp, rsi",
            "mov rsp, rdi",
            "jmp rcx",
            in("rcx") code,
            in("rsi") frame,
            in("rdi") stack,
            in("rax") exception,
            in("r15") allocation_pointer,
            options(noreturn),
        )
    }
}

macro_rules! capturing_stub {
    ($name:ident => $target:path) => {
        // SAFETY: the body makes a frame, which also aligns the stack, and never returns.
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            naked_asm!(enter_frame!(), "mov rdi, rbp", "mov rsi, r15", "call {capture}", "ud2", ".cfi_endproc", capture = sym $target)
        }
    };
}

// SAFETY: the body only adds an argument.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_frames_resume() {
    naked_asm!("mov rsi, r15", "jmp {resume}", resume = sym frames::resume)
}

// SAFETY: the body never returns. Where a frame returns to it, it uses only rbx and r11 to r14, which hold no results.
#[unsafe(naked)]
#[unsafe(export_name = "bareml_rebuild_frame")]
pub unsafe extern "C" fn rebuild(base: usize, code: usize, value: u64, allocation_pointer: usize) -> ! {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined rip",
        "mov rsp, rdi",
        "mov r14, rsi",
        "mov rax, rdx",
        "mov r15, rcx",
        // A real call lets the processor predict the frame's return.
        "2: call 3f",
        "xor r14d, r14d",
        "cmp qword ptr [rip + {rest}], 0",
        "jne 2b",
        "mov rdi, r15",
        "call {returned}",
        "3: push 0",
        "mov rbp, rsp",
        "mov r11, [rip + {rest}]",
        "mov r12, r11",
        "shr r12, {tag_shift}",
        "shl r12, 4",
        "add r12, [rip + {shapes}]",
        "mov r12d, [r12]",
        "shl r11, 64 - {tag_shift}",
        "shr r11, 64 - {tag_shift}",
        "mov r13, [r11 + 8]",
        "mov [rip + {rest}], r13",
        "jmp 5f",
        "4: push qword ptr [r11 + r12 + 8]",
        "push qword ptr [r11 + r12]",
        "5: sub r12, 16",
        "jnz 4b",
        "test r14, r14",
        "cmovz r14, [r11]",
        "jmp r14",
        ".cfi_endproc",
        rest = sym frames::REST,
        shapes = sym frames::SHAPES,
        tag_shift = const bareml_abi::HIGH_TAG_SHIFT,
        returned = sym entry_points::main_returned,
    )
}
