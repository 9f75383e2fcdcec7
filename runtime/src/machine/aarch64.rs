//! The stubs for AArch64. The allocation pointer is x21, and x16 and x17 are free at any call.

use crate::{entry_points, frames, heap, stack, trace};
use core::arch::{asm, naked_asm};

/// Starts a stub by making a frame, and tells debuggers of it.
macro_rules! enter_frame {
    () => {
        ".cfi_startproc
        stp x29, x30, [sp, #-16]!
        .cfi_def_cfa_offset 16
        .cfi_offset x29, -16
        .cfi_offset x30, -8
        mov x29, sp
        .cfi_def_cfa_register x29"
    };
}

/// Defines a stub that saves what the C convention does not, around a call of an entry point.
macro_rules! preserving_stub {
    ($(#[$attribute:meta])* $name:ident => $target:path) => {
        $(#[$attribute])*
        // SAFETY: the body keeps every register but x21. Cranelift may keep a vector here that it has taken out of a
        // loop, and C keeps only half of v8 to v15, so all the vector registers are saved whole.
        #[unsafe(naked)]
        unsafe extern "C" fn $name() {
            naked_asm!(
                enter_frame!(),
                "sub sp, sp, #672",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 18",
                "str x\\n, [sp, #(8 * \\n)]",
                ".endr",
                ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31",
                "str q\\n, [sp, #(160 + 16 * \\n)]",
                ".endr",
                "mov x2, x29",
                "mov x3, x21",
                "bl {target}",
                "mov x21, x0",
                ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31",
                "ldr q\\n, [sp, #(160 + 16 * \\n)]",
                ".endr",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 18",
                "ldr x\\n, [sp, #(8 * \\n)]",
                ".endr",
                "mov sp, x29",
                "ldp x29, x30, [sp], #16",
                ".cfi_def_cfa sp, 0",
                ".cfi_restore x29",
                ".cfi_restore x30",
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
        "adrp x16, {log}",
        "add x16, x16, :lo12:{log}",
        "ldr x17, [x16]",
        "stp x0, x1, [x17], #16",
        "str x17, [x16]",
        "ldr x16, [x16, #8]",
        "cmp x16, x17",
        "b.eq 2f",
        "ret",
        "2:",
        "b {full}",
        ".cfi_endproc",
        log = sym heap::LOG_CURSOR,
        full = sym super::log_full,
    )
}

macro_rules! raising_stub {
    ($name:ident => $target:path) => {
        // SAFETY: the body makes a frame, and never returns.
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            naked_asm!(enter_frame!(), "mov x1, x29", "mov x2, x21", "bl {raise}", "udf #0", ".cfi_endproc", raise = sym $target)
        }
    };
}

// SAFETY: the body does what `Trace::restart` would, and keeps every register.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_note_raise() {
    naked_asm!(
        ".cfi_startproc",
        "adrp x16, {trace}",
        "add x16, x16, :lo12:{trace}",
        "ldr x17, [x16]",
        "add x17, x17, #1",
        "str x17, [x16]",
        "stp x30, xzr, [x16, #8]",
        "ret",
        ".cfi_endproc",
        trace = sym trace::TRACE,
    )
}

// SAFETY: x16 and x17 never hold results.
#[unsafe(naked)]
#[unsafe(export_name = "bareml_marked_frame")]
pub unsafe extern "C" fn mark() {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_def_cfa x29, 16",
        ".cfi_offset x29, -16",
        ".cfi_offset x30, -8",
        ".skip {skipped}",
        "adrp x16, {end}",
        "add x16, x16, :lo12:{end}",
        "ldr x17, [x16]",
        "ldr x30, [x17, #-8]!",
        "str x17, [x16]",
        "br x30",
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
        ".cfi_undefined x30",
        "mov sp, x1",
        "mov x21, x2",
        "mov x29, xzr",
        "blr x0",
        "mov x0, x21",
        "bl {returned}",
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
            "mov x29, x2",
            "mov sp, x3",
            "br x1",
            in("x1") code,
            in("x2") frame,
            in("x3") stack,
            in("x0") exception,
            in("x21") allocation_pointer,
            options(noreturn),
        )
    }
}

macro_rules! capturing_stub {
    ($name:ident => $target:path) => {
        // SAFETY: the body makes a frame, and never returns.
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            naked_asm!(enter_frame!(), "mov x0, x29", "mov x1, x21", "bl {capture}", "udf #0", ".cfi_endproc", capture = sym $target)
        }
    };
}

// SAFETY: the body only adds an argument.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_frames_resume() {
    naked_asm!("mov x1, x21", "b {resume}", resume = sym frames::resume)
}

// SAFETY: the body never returns. Where a frame returns to it, it uses only x16, x17, x19, x20, x22 and x23, which
// hold no results. A cell is copied from its end, so the stack grows a page at a time.
#[unsafe(naked)]
#[unsafe(export_name = "bareml_rebuild_frame")]
pub unsafe extern "C" fn rebuild(base: usize, code: usize, value: u64, allocation_pointer: usize) -> ! {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined x30",
        "mov sp, x0",
        "mov x19, x1",
        "mov x0, x2",
        "mov x21, x3",
        // A real call lets the processor predict the frame's return.
        "2: bl 3f",
        "mov x19, xzr",
        "adrp x16, {rest}",
        "ldr x16, [x16, :lo12:{rest}]",
        "cbnz x16, 2b",
        "mov x0, x21",
        "bl {returned}",
        "3: stp xzr, x30, [sp, #-16]!",
        "mov x29, sp",
        "adrp x16, {rest}",
        "ldr x17, [x16, :lo12:{rest}]",
        "adrp x20, {shapes}",
        "ldr x20, [x20, :lo12:{shapes}]",
        "lsr x22, x17, #{tag_shift}",
        "add x20, x20, x22, lsl #4",
        "ldr w20, [x20]",
        "ubfx x17, x17, #0, #{tag_shift}",
        "ldr x22, [x17, #8]",
        "str x22, [x16, :lo12:{rest}]",
        "add x20, x17, x20",
        "b 5f",
        "4: stp x22, x23, [sp, #-16]!",
        "5: ldp x22, x23, [x20, #-16]!",
        "cmp x20, x17",
        "b.ne 4b",
        "cmp x19, #0",
        "csel x16, x22, x19, eq",
        "br x16",
        ".cfi_endproc",
        rest = sym frames::REST,
        shapes = sym frames::SHAPES,
        tag_shift = const bareml_abi::HIGH_TAG_SHIFT,
        returned = sym entry_points::main_returned,
    )
}
