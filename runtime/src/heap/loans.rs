//! Objects that are lent to C while the collector may run, or in another layout than their own.
//!
//! C keeps an address, and the collector moves objects. So C is given a *copy* that stays where it is, unless the
//! object is a constant or large, and a table here has the object as a root.
//!
//! | object | what C has |
//! | --- | --- |
//! | a vector of scalars | a copy, made once |
//! | a ref or an array of scalars | a *mirror*: a copy that is brought up to date, or read back, at each switch |
//! | one of bools or of other objects | a block that compiled code fills and reads |
//!
//! The mirror of a long array would make callbacks slow. So it is laid out as a large sequence, and a collection that
//! would copy the array forwards it to its mirror instead. From then on the two are one. Once the copying has cost
//! as much as a collection, the program is asked for one, which bounds the waste.

use super::Heap;
use super::large::{Detached, LargeSpace};
use crate::failure::out_of_memory;
use crate::global::Global;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use bareml_abi::{Descriptor, ELEMENTS_OFFSET};
use core::ops::Range;

/// A shorter array is copied in about the time that a switch takes.
const LONG_ARRAY: usize = 256;
/// Roughly how many bytes can be copied in the time that it takes to collect one.
const COPIES_PER_COLLECTED_BYTE: usize = 32;

pub static LOANS: Global<Loans> = Global::new(Loans {
    all: Vec::new(),
    mirrored: Vec::new(),
    by_address: BTreeMap::new(),
    by_object: BTreeMap::new(),
    have_moved: false,
    copied: 0,
    most_copied: 0,
    calls: Vec::new(),
    makes_result: false,
});

#[derive(Clone, Copy)]
pub enum Form {
    Constant,
    Mutable,
    /// So many bytes, which the caller fills.
    Block(usize),
}

struct Loan {
    object: u64,
    descriptor: Descriptor,
    /// Where C has the contents.
    address: usize,
    /// The bytes of the object, and how many of those come before its contents.
    size: usize,
    offset: usize,
    copy: Option<Detached>,
    is_of_result: bool,
}

/// Loans end in the opposite order to that in which they start.
pub struct Loans {
    all: Vec<Loan>,
    /// These three hold indices into `all`.
    mirrored: Vec<usize>,
    by_address: BTreeMap<usize, usize>,
    by_object: BTreeMap<u64, usize>,
    /// Whether a collection has left `by_object` out of date.
    have_moved: bool,
    /// The bytes of long arrays that switches have copied, and how many are worth a collection.
    copied: usize,
    most_copied: usize,
    /// For each import that has borrowed and not yet returned, how many loans came before it.
    calls: Vec<usize>,
    makes_result: bool,
}

impl Loan {
    fn is_long(&self) -> bool {
        self.size > LONG_ARRAY
    }
}

impl Loans {
    pub fn begin_call(&mut self) {
        self.calls.push(self.all.len());
    }

    pub fn end_call(&mut self) {
        let count = self.calls.pop().unwrap_or(0);
        self.truncate(count);
    }

    pub fn address_of(&mut self, object: u64) -> Option<usize> {
        if core::mem::take(&mut self.have_moved) {
            self.by_object.clear();
            (0..).zip(&self.all).for_each(|(index, loan)| _ = self.by_object.insert(loan.object, index));
        }
        self.by_object.get(&object).map(|&index| self.all[index].address)
    }

    pub fn object_at(&self, address: usize) -> Option<u64> {
        self.by_address.get(&address).map(|&index| self.all[index].object)
    }

    /// Gives the address for C. An object that is lent already keeps the one that it has.
    ///
    /// # Safety
    /// The descriptor is the object's, and is not a term. Unless the form is a block, the object has no pointers.
    pub unsafe fn lend(&mut self, heap: &mut Heap, object: u64, descriptor: Descriptor, form: Form) -> usize {
        if let Some(address) = self.address_of(object) {
            return address;
        }
        // SAFETY: the caller's promise. A sequence starts with its length.
        let (size, offset) = unsafe {
            match (form, &*descriptor) {
                (Form::Block(size), _) => (size.max(1), 0),
                (_, shape) if shape.is_sequence() => {
                    (shape.sequence_size(*(object as *const usize)), ELEMENTS_OFFSET as usize)
                }
                (_, shape) => (shape.size as usize, 0),
            }
        };
        let is_block = matches!(form, Form::Block(_));
        let copy = (is_block || heap.may_move(object))
            .then(|| heap.large.allocate_detached(size).unwrap_or_else(|| out_of_memory()));
        let (start, index) = (copy.as_ref().map_or(object as usize, Detached::address), self.all.len());
        if copy.is_some() && !is_block {
            // SAFETY: both have this size.
            unsafe { (start as *mut u8).copy_from_nonoverlapping(object as *const u8, size) };
            self.mirrored.extend(matches!(form, Form::Mutable).then_some(index));
            self.most_copied = COPIES_PER_COLLECTED_BYTE * (heap.old_bytes() + heap.nursery.size() / 4);
        }
        self.by_address.insert(start + offset, index);
        self.by_object.insert(object, index);
        self.all.push(Loan {
            object,
            descriptor,
            address: start + offset,
            size,
            offset,
            copy,
            is_of_result: self.makes_result,
        });
        start + offset
    }

    /// Ends all but the first `count`.
    fn truncate(&mut self, count: usize) {
        for loan in self.all.drain(count..) {
            self.by_address.remove(&loan.address);
            self.by_object.remove(&loan.object);
        }
        self.mirrored.truncate(self.mirrored.partition_point(|&index| index < count));
        if self.mirrored.is_empty() {
            self.copied = 0;
        }
    }

    /// Nothing tells when C has done with the result of an export, so its loans last until the next result. Those from
    /// before the innermost import must stay, since that may have borrowed the same objects.
    pub fn begin_result(&mut self) {
        let since_call = &self.all[self.calls.last().copied().unwrap_or(0)..];
        let spent = since_call.iter().rev().take_while(|loan| loan.is_of_result).count();
        self.truncate(self.all.len() - spent);
        self.makes_result = true;
    }

    pub fn end_result(&mut self) {
        self.makes_result = false;
    }

    #[inline(always)]
    pub fn has_mirrors(&self) -> bool {
        !self.mirrored.is_empty()
    }

    /// Copies the objects to their mirrors, or the reverse.
    #[inline(never)]
    pub fn copy_mirrors(&mut self, to_c: bool) {
        for loan in self.mirrored.iter().map(|&index| &self.all[index]) {
            let (own, mirror) = ((loan.object as usize + loan.offset) as *mut u8, loan.address as *mut u8);
            let (from, to) = if to_c { (own, mirror) } else { (mirror, own) };
            // SAFETY: the object is a root, and its mirror has the same size.
            unsafe { to.copy_from_nonoverlapping(from, loan.size - loan.offset) };
            self.copied += if loan.is_long() { loan.size } else { 0 };
        }
    }

    /// It says so once.
    pub fn wants_collection(&mut self) -> bool {
        let wants = self.copied > self.most_copied;
        if wants {
            self.copied = 0;
        }
        wants
    }
}

pub(super) fn visit_roots(mut visit: impl FnMut(*mut u64, Descriptor)) {
    // SAFETY: the collector runs only between the calls that use the table.
    let loans = unsafe { &mut *LOANS.as_ptr() };
    loans.have_moved |= !loans.all.is_empty();
    loans.all.iter_mut().for_each(|loan| visit(&raw mut loan.object, loan.descriptor));
}

/// Makes large sequences of the mirrors of the long arrays in `from`, which is about to be copied. Gives each array
/// with the address that it is to be forwarded to. A major collection will mark those when it visits the roots.
///
/// # Safety
/// Nothing in `from` has been copied yet.
pub(super) unsafe fn settle(from: &Range<usize>, large: &mut LargeSpace) -> Vec<(usize, usize)> {
    // SAFETY: as in `visit_roots`.
    let (Loans { all, mirrored, .. }, mut moves) = (unsafe { &mut *LOANS.as_ptr() }, Vec::new());
    mirrored.retain(|&index| {
        let loan = &mut all[index];
        let settles = loan.is_long() && from.contains(&(loan.object as usize));
        if let Some(copy) = loan.copy.take_if(|_| settles) {
            let address = copy.address();
            // SAFETY: both have this size.
            unsafe { (address as *mut u8).copy_from_nonoverlapping(loan.object as *const u8, loan.size) };
            large.attach(copy);
            moves.push((core::mem::replace(&mut loan.object, address as u64) as usize, address));
        }
        !settles
    });
    moves
}

impl Heap {
    fn may_move(&self, object: u64) -> bool {
        self.nursery.contains(object) || self.old.used().contains(&(object as usize))
    }

    /// Whether an object could start at this address.
    pub fn may_have_object(&self, address: usize) -> bool {
        address.is_multiple_of(8)
            && (self.may_move(address as u64)
                || self.tables.is_static(address)
                || self.large.addresses().any(|large| large == address))
    }
}
