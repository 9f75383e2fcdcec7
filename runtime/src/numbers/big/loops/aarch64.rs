//! The loops for AArch64, under the [module's contract](super). Every such processor has these instructions.
//!
//! Each leaves the first few words to the portable loop, and takes the rest four at a time.

use super::portable;
use core::arch::asm;

/// Runs `step` for each four words from `first` on, with those of `b` in x4 to x7. It leaves its result in x8 to x11.
macro_rules! each_block {
    ($out:expr, $b:expr, $first:expr, $count:expr, start $start:expr, step $step:expr, end $end:expr, $($operands:tt)*) => {
        asm!(
            $start,
            "cbz {blocks}, 3f",
            "2:",
            "ldp x6, x7, [{b}, 16]",
            "ldp x4, x5, [{b}], 32",
            $step,
            "stp x10, x11, [{out}, 16]",
            "stp x8, x9, [{out}], 32",
            "sub {blocks}, {blocks}, 1",
            "cbnz {blocks}, 2b",
            "3:",
            $end,
            out = inout(reg) $out.add($first) => _,
            b = inout(reg) $b.add($first) => _,
            blocks = inout(reg) $count / 4 => _,
            $($operands)*
            out("x4") _, out("x5") _, out("x6") _, out("x7") _,
            out("x8") _, out("x9") _, out("x10") _, out("x11") _,
            options(nostack),
        )
    };
}

/// Puts four words of `a` in x4 to x7.
macro_rules! load_after_product {
    () => {
        "ldp x6, x7, [{a}, 16]
        ldp x4, x5, [{a}], 32
        "
    };
}

/// Puts the block times `factor`, plus `carry`, in x8 to x11 and `carry`.
macro_rules! product {
    () => {
        "mul x8, x4, {factor}
        umulh x4, x4, {factor}
        mul x9, x5, {factor}
        umulh x5, x5, {factor}
        mul x10, x6, {factor}
        umulh x6, x6, {factor}
        mul x11, x7, {factor}
        umulh x7, x7, {factor}
        adds x8, x8, {carry}
        adcs x9, x9, x4
        adcs x10, x10, x5
        adcs x11, x11, x6
        adc {carry}, x7, xzr
        "
    };
}

#[inline(always)]
pub unsafe fn add(out: *mut u64, a: *const u64, b: *const u64, count: usize) -> u64 {
    let first = count % 4;
    // SAFETY: the module's contract.
    unsafe {
        let mut carry = portable::add(out, a, b, first);
        each_block!(out, b, first, count, start "cmp {carry}, 1",
            step "ldp x10, x11, [{a}, 16]
                  ldp x8, x9, [{a}], 32
                  adcs x8, x8, x4
                  adcs x9, x9, x5
                  adcs x10, x10, x6
                  adcs x11, x11, x7",
            end "cset {carry}, cs",
            a = inout(reg) a.add(first) => _, carry = inout(reg) carry,
        );
        carry
    }
}

#[inline(always)]
pub unsafe fn subtract(out: *mut u64, a: *const u64, b: *const u64, count: usize) -> u64 {
    let first = count % 4;
    // SAFETY: the module's contract.
    unsafe {
        let mut borrow = portable::subtract(out, a, b, first);
        each_block!(out, b, first, count, start "cmp xzr, {borrow}",
            step "ldp x10, x11, [{a}, 16]
                  ldp x8, x9, [{a}], 32
                  sbcs x8, x8, x4
                  sbcs x9, x9, x5
                  sbcs x10, x10, x6
                  sbcs x11, x11, x7",
            end "cset {borrow}, cc",
            a = inout(reg) a.add(first) => _, borrow = inout(reg) borrow,
        );
        borrow
    }
}

#[inline(always)]
pub unsafe fn scale(out: *mut u64, b: *const u64, count: usize, factor: u64) -> u64 {
    let first = count % 4;
    // SAFETY: the module's contract.
    unsafe {
        let mut carry = portable::scale(out, b, first, factor);
        each_block!(out, b, first, count, start "", step product!(), end "",
            factor = in(reg) factor, carry = inout(reg) carry,
        );
        carry
    }
}

#[inline(always)]
pub unsafe fn add_scaled(out: *mut u64, a: *const u64, b: *const u64, count: usize, factor: u64) -> u64 {
    let first = count % 4;
    // SAFETY: the module's contract.
    unsafe {
        let mut carry = portable::add_scaled(out, a, b, first, factor);
        each_block!(out, b, first, count, start "",
            step concat!(product!(), load_after_product!(),
                "adds x8, x4, x8
                 adcs x9, x5, x9
                 adcs x10, x6, x10
                 adcs x11, x7, x11
                 cinc {carry}, {carry}, cs"),
            end "",
            a = inout(reg) a.add(first) => _, factor = in(reg) factor, carry = inout(reg) carry,
        );
        carry
    }
}

#[inline(always)]
pub unsafe fn subtract_scaled(out: *mut u64, a: *const u64, b: *const u64, count: usize, factor: u64) -> u64 {
    let first = count % 4;
    // SAFETY: the module's contract.
    unsafe {
        let mut carry = portable::subtract_scaled(out, a, b, first, factor);
        each_block!(out, b, first, count, start "",
            step concat!(product!(), load_after_product!(),
                "subs x8, x4, x8
                 sbcs x9, x5, x9
                 sbcs x10, x6, x10
                 sbcs x11, x7, x11
                 cinc {carry}, {carry}, cc"),
            end "",
            a = inout(reg) a.add(first) => _, factor = in(reg) factor, carry = inout(reg) carry,
        );
        carry
    }
}
