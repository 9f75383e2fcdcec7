//! The loops for x86-64, under the [module's contract](super).
//!
//! Products use `mulx`, which leaves the flags alone, and `adcx` and `adox`, which run two chains of carries at
//! once. Processors from before about 2015 lack those, and get the portable loops.

use super::portable;
use core::arch::asm;
use core::arch::x86_64::{__cpuid, __cpuid_count};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

const UNKNOWN: u8 = 0;
const ABSENT: u8 = 1;
const PRESENT: u8 = 2;
static EXTENSIONS: AtomicU8 = AtomicU8::new(UNKNOWN);

#[inline(always)]
fn suits_extensions(count: usize) -> bool {
    count >= 4 && (EXTENSIONS.load(Relaxed) == PRESENT || has_extensions())
}

#[cold]
#[inline(never)]
fn has_extensions() -> bool {
    const BMI2_AND_ADX: u32 = 1 << 8 | 1 << 19;
    if EXTENSIONS.load(Relaxed) == UNKNOWN {
        let found = __cpuid(0).eax >= 7 && __cpuid_count(7, 0).ebx & BMI2_AND_ADX == BMI2_AND_ADX;
        EXTENSIONS.store(if found { PRESENT } else { ABSENT }, Relaxed);
    }
    EXTENSIONS.load(Relaxed) == PRESENT
}

/// Runs `step` on the word at `{index}` and `\offset`: first singly, then four at a time. Between steps it keeps the
/// carry flag, but `dec` clears the overflow flag. So `settle` comes before each `dec`, to save that.
macro_rules! each_word {
    ($count:expr, start $start:literal, step $step:literal, settle $settle:literal, end $end:literal, $($operands:tt)*) => {
        asm!(
            "xor {index:e}, {index:e}",
            $start,
            "jrcxz 3f",
            "2:",
            ".irp offset, 0", $step, ".endr",
            $settle,
            "lea {index}, [{index} + 8]",
            "dec rcx",
            "jnz 2b",
            "3:",
            "mov rcx, {blocks}",
            "jrcxz 5f",
            "jmp 4f",
            // `jrcxz` cannot reach past the unrolled loop.
            "5:",
            "jmp 6f",
            ".p2align 4",
            "4:",
            ".irp offset, 0, 8, 16, 24", $step, ".endr",
            $settle,
            "lea {index}, [{index} + 32]",
            "dec rcx",
            "jnz 4b",
            "6:",
            $end,
            index = out(reg) _,
            word = out(reg) _,
            blocks = in(reg) $count / 4,
            $($operands)*
            inout("rcx") $count % 4 => _,
            options(nostack),
        )
    };
}

#[inline(always)]
pub unsafe fn add(out: *mut u64, a: *const u64, b: *const u64, count: usize) -> u64 {
    let mut carry = 0;
    // SAFETY: the module's contract.
    unsafe {
        each_word!(count, start "",
            step r"mov {word}, [{a} + {index} + \offset]
                   adc {word}, [{b} + {index} + \offset]
                   mov [{out} + {index} + \offset], {word}",
            settle "", end "adc {carry}, 0",
            out = in(reg) out, a = in(reg) a, b = in(reg) b, carry = inout(reg) carry,
        );
    }
    carry
}

#[inline(always)]
pub unsafe fn subtract(out: *mut u64, a: *const u64, b: *const u64, count: usize) -> u64 {
    let mut borrow = 0;
    // SAFETY: the module's contract.
    unsafe {
        each_word!(count, start "",
            step r"mov {word}, [{a} + {index} + \offset]
                   sbb {word}, [{b} + {index} + \offset]
                   mov [{out} + {index} + \offset], {word}",
            settle "", end "adc {borrow}, 0",
            out = in(reg) out, a = in(reg) a, b = in(reg) b, borrow = inout(reg) borrow,
        );
    }
    borrow
}

#[inline(always)]
pub unsafe fn scale(out: *mut u64, b: *const u64, count: usize, factor: u64) -> u64 {
    let mut carry = 0;
    // SAFETY: the module's contract, and the processor has the instructions.
    unsafe {
        if !suits_extensions(count) {
            return portable::scale(out, b, count, factor);
        }
        each_word!(count, start "",
            step r"mulx {high}, {word}, [{b} + {index} + \offset]
                   adc {word}, {carry}
                   mov [{out} + {index} + \offset], {word}
                   mov {carry}, {high}",
            settle "", end "adc {carry}, 0",
            out = in(reg) out, b = in(reg) b, carry = inout(reg) carry, high = out(reg) _, in("rdx") factor,
        );
    }
    carry
}

/// The overflow flag carries between the words of the product, and the carry flag between those of the sum. The high
/// word of a product is at most 2^64 - 2, so settling the former into it cannot overflow.
#[inline(always)]
pub unsafe fn add_scaled(out: *mut u64, a: *const u64, b: *const u64, count: usize, factor: u64) -> u64 {
    let mut carry = 0;
    // SAFETY: the module's contract, and the processor has the instructions.
    unsafe {
        if !suits_extensions(count) {
            return portable::add_scaled(out, a, b, count, factor);
        }
        each_word!(count, start "",
            step r"mulx {high}, {word}, [{b} + {index} + \offset]
                   adox {word}, {carry}
                   adcx {word}, [{a} + {index} + \offset]
                   mov [{out} + {index} + \offset], {word}
                   mov {carry}, {high}",
            settle "adox {carry}, {zero}", end "adc {carry}, 0",
            out = in(reg) out, a = in(reg) a, b = in(reg) b, carry = inout(reg) carry, high = out(reg) _,
            zero = inout(reg) 0u64 => _, in("rdx") factor,
        );
    }
    carry
}

/// `sbb` would disturb the overflow flag. So this adds the product's complement and one, and the carry flag is then
/// clear just where there is a borrow.
#[inline(always)]
pub unsafe fn subtract_scaled(out: *mut u64, a: *const u64, b: *const u64, count: usize, factor: u64) -> u64 {
    let mut carry = 0;
    // SAFETY: the module's contract, and the processor has the instructions.
    unsafe {
        if !suits_extensions(count) {
            return portable::subtract_scaled(out, a, b, count, factor);
        }
        each_word!(count, start "stc",
            step r"mulx {high}, {word}, [{b} + {index} + \offset]
                   adox {word}, {carry}
                   not {word}
                   adcx {word}, [{a} + {index} + \offset]
                   mov [{out} + {index} + \offset], {word}
                   mov {carry}, {high}",
            settle "adox {carry}, {zero}", end "sbb {carry}, -1",
            out = in(reg) out, a = in(reg) a, b = in(reg) b, carry = inout(reg) carry, high = out(reg) _,
            zero = inout(reg) 0u64 => _, in("rdx") factor,
        );
    }
    carry
}
