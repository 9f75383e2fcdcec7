//! The loops in plain Rust, under the [same contract](super).

/// Stores the first result of `step` for each pair of words, and passes the second on as the carry.
#[inline(always)]
unsafe fn ripple(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    count: usize,
    step: impl Fn(u64, u64, u64) -> (u64, u64),
) -> u64 {
    let mut carry = 0;
    for index in 0..count {
        // SAFETY: the module's contract.
        unsafe { (*out.add(index), carry) = step(*a.add(index), *b.add(index), carry) };
    }
    carry
}

#[cfg(any(target_arch = "aarch64", test))]
#[inline(always)]
pub unsafe fn add(out: *mut u64, a: *const u64, b: *const u64, count: usize) -> u64 {
    let step = |a: u64, b, carry| {
        let (sum, carry) = a.carrying_add(b, carry != 0);
        (sum, carry.into())
    };
    // SAFETY: the module's contract.
    unsafe { ripple(out, a, b, count, step) }
}

#[cfg(any(target_arch = "aarch64", test))]
#[inline(always)]
pub unsafe fn subtract(out: *mut u64, a: *const u64, b: *const u64, count: usize) -> u64 {
    let step = |a: u64, b, borrow| {
        let (difference, borrow) = a.borrowing_sub(b, borrow != 0);
        (difference, borrow.into())
    };
    // SAFETY: the module's contract.
    unsafe { ripple(out, a, b, count, step) }
}

#[inline(always)]
pub unsafe fn scale(out: *mut u64, b: *const u64, count: usize, factor: u64) -> u64 {
    // SAFETY: the module's contract.
    unsafe { ripple(out, b, b, count, |_, b, carry| b.carrying_mul(factor, carry)) }
}

#[inline(always)]
pub unsafe fn add_scaled(out: *mut u64, a: *const u64, b: *const u64, count: usize, factor: u64) -> u64 {
    // SAFETY: the module's contract.
    unsafe { ripple(out, a, b, count, |a, b, carry| b.carrying_mul_add(factor, a, carry)) }
}

#[inline(always)]
pub unsafe fn subtract_scaled(out: *mut u64, a: *const u64, b: *const u64, count: usize, factor: u64) -> u64 {
    // Flipping every bit of `a`, adding and flipping back subtracts, with one chain of carries in place of two.
    let step = |a: u64, b: u64, carry| {
        let (low, high) = b.carrying_mul_add(factor, !a, carry);
        (!low, high)
    };
    // SAFETY: the module's contract.
    unsafe { ripple(out, a, b, count, step) }
}
