//! The system's GMP, for operands so long that its methods beat ours.
//!
//! It is loaded when a program first meets such operands, and only if it is installed. No executable holds any of it
//! or needs it, and the results are the same without it. Only functions that its manual documents are called.

use super::magnitude::assign;
use super::scratch::{note_allocation, note_release, with_scratch};
use crate::global::Global;
use crate::system::errors::{errno, set_errno};
use crate::{executable, settings, stack_memory};
use alloc::alloc::{Layout, alloc, dealloc};
use core::ffi::{CStr, c_char, c_int, c_void};

/// GMP keeps blocks of up to 32K on the stack, a few at each level of its recursion, and the loader needs some too.
/// With less than this left our own code runs, so that GMP never makes a program run out of stack.
const STACK_NEEDED: usize = 1 << 20;

/// GMP's functions to allocate, to resize and to free. Null stands for its default.
type MemoryFunctions = [*const (); 3];

#[derive(Clone, Copy)]
pub struct Gmp {
    multiply: unsafe extern "C" fn(*mut u64, *const u64, usize, *const u64, usize) -> u64,
    square: unsafe extern "C" fn(*mut u64, *const u64, usize),
    divide: unsafe extern "C" fn(*mut u64, *mut u64, usize, *const u64, usize, *const u64, usize),
    gcd: unsafe extern "C" fn(*mut u64, *mut u64, usize, *mut u64, usize) -> usize,
    get_memory_functions: unsafe extern "C" fn(*mut *const (), *mut *const (), *mut *const ()),
    set_memory_functions: unsafe extern "C" fn(*const (), *const (), *const ()),
}

/// GMP, if it can be used here and now.
pub fn library() -> Option<Gmp> {
    static LOADED: Global<Option<Option<Gmp>>> = Global::new(None);
    if stack_memory::room_left() < STACK_NEEDED {
        return None;
    }
    if LOADED.get().is_none() {
        // A static executable would get a second C library with it. A program with privileges should not run
        // code that its owner did not ask for.
        // SAFETY: no preconditions.
        let is_privileged = unsafe { libc::getauxval(libc::AT_SECURE) } != 0;
        let is_wanted = settings::MAY_LOAD_GMP.get() && !is_privileged && !executable::is_static();
        let earlier_errno = errno();
        LOADED.set(Some(is_wanted.then(Gmp::load).flatten()));
        set_errno(earlier_errno);
    }
    LOADED.get().flatten()
}

/// # Safety
/// `library` is a handle of the loader's, and `T` is a pointer of the symbol's type.
unsafe fn symbol<T>(library: *mut c_void, name: &CStr) -> Option<T> {
    // SAFETY: the caller's promise.
    unsafe {
        let address = libc::dlsym(library, name.as_ptr());
        (!address.is_null()).then(|| core::mem::transmute_copy(&address))
    }
}

impl Gmp {
    pub fn load() -> Option<Gmp> {
        // SAFETY: the types are those of `dlfcn.h` and of `gmp.h` for this version of the library.
        unsafe {
            // A reference to `dlopen` by name would make every static link warn.
            let open: unsafe extern "C" fn(*const c_char, c_int) -> *mut c_void =
                symbol(libc::RTLD_DEFAULT, c"dlopen")?;
            let library = open(c"libgmp.so.10".as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
            if library.is_null() || *symbol::<*const c_int>(library, c"__gmp_bits_per_limb")? != 64 {
                return None;
            }
            Some(Gmp {
                multiply: symbol(library, c"__gmpn_mul")?,
                square: symbol(library, c"__gmpn_sqr")?,
                divide: symbol(library, c"__gmpn_tdiv_qr")?,
                gcd: symbol(library, c"__gmpn_gcd")?,
                get_memory_functions: symbol(library, c"__gmp_get_memory_functions")?,
                set_memory_functions: symbol(library, c"__gmp_set_memory_functions")?,
            })
        }
    }

    /// GMP aborts if `malloc` fails, and knows nothing of the system's limits, so it gets the runtime's allocator. The
    /// program's C code may use GMP too, so the change lasts only for the call, which frees all that it allocates.
    fn with_our_memory<T>(self, call: impl FnOnce() -> T) -> T {
        let mut theirs: MemoryFunctions = [core::ptr::null(); 3];
        // SAFETY: the functions have the types that GMP expects.
        unsafe {
            (self.get_memory_functions)(&raw mut theirs[0], &raw mut theirs[1], &raw mut theirs[2]);
            (self.set_memory_functions)(allocate as _, resize as _, release as _);
            let result = call();
            (self.set_memory_functions)(theirs[0], theirs[1], theirs[2]);
            result
        }
    }

    /// As [`super::multiply::multiply`].
    pub fn multiply(self, out: &mut [u64], long: &[u64], short: &[u64]) {
        assert!(long.len() >= short.len() && !short.is_empty());
        // SAFETY: `out` has the words of both factors, and overlaps neither.
        with_top_word(out, long.len() + short.len(), |out| unsafe {
            self.with_our_memory(|| {
                if core::ptr::eq(long, short) {
                    (self.square)(out, long.as_ptr(), long.len());
                } else {
                    (self.multiply)(out, long.as_ptr(), long.len(), short.as_ptr(), short.len());
                }
            })
        });
    }

    /// As [`super::divide::divide`].
    pub fn divide(self, quotient: &mut [u64], remainder: &mut [u64], a: &[u64], b: &[u64]) {
        assert!(a.len() >= b.len() && remainder.len() == b.len() && b[b.len() - 1] != 0);
        // SAFETY: the results have the lengths that GMP writes, and overlap nothing.
        with_top_word(quotient, a.len() - b.len() + 1, |quotient| unsafe {
            self.with_our_memory(|| {
                (self.divide)(quotient, remainder.as_mut_ptr(), 0, a.as_ptr(), a.len(), b.as_ptr(), b.len())
            })
        });
    }

    /// Destroys the operands, which are odd and have no leading zeros. Returns the front of `out`.
    pub fn gcd<'a>(self, out: &'a mut [u64], greater: &mut [u64], less: &mut [u64]) -> &'a [u64] {
        assert!(greater.len() >= less.len() && out.len() >= less.len() && less[less.len() - 1] != 0);
        // SAFETY: the result is no longer than the lesser operand, and nothing overlaps.
        let length = self.with_our_memory(|| unsafe {
            (self.gcd)(out.as_mut_ptr(), greater.as_mut_ptr(), greater.len(), less.as_mut_ptr(), less.len())
        });
        &out[..length]
    }
}

/// Has `write` store `length` words. GMP stores a top word even if it is zero, and `out` may have no place for that.
fn with_top_word(out: &mut [u64], length: usize, mut write: impl FnMut(*mut u64)) {
    if out.len() == length {
        return write(out.as_mut_ptr());
    }
    with_scratch(length, |whole| {
        write(whole.as_mut_ptr());
        assign(out, &whole[..out.len()]);
    });
}

fn layout(size: usize) -> Layout {
    Layout::from_size_align(size.max(1), 16).unwrap_or_else(|_| crate::failure::out_of_memory())
}

extern "C" fn allocate(size: usize) -> *mut u8 {
    note_allocation(size);
    // SAFETY: the size is not zero. The runtime's allocator stops the program if it has no memory.
    unsafe { alloc(layout(size)) }
}

unsafe extern "C" fn resize(block: *mut u8, old_size: usize, size: usize) -> *mut u8 {
    let moved = allocate(size);
    // SAFETY: GMP passes a block from `allocate`, and its size.
    unsafe {
        moved.copy_from_nonoverlapping(block, size.min(old_size));
        release(block, old_size);
    }
    moved
}

unsafe extern "C" fn release(block: *mut u8, size: usize) {
    note_release(size);
    // SAFETY: GMP passes a block from `allocate`, and its size.
    unsafe { dealloc(block, layout(size)) }
}
