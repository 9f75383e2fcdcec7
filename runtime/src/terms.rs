//! Makes the descriptors of generic forms from the compiler's terms.
//!
//! There is one *node* for each type constructor and list of arguments, and it is never freed. A node
//! starts as `Pending`, and gets its shapes only when the collector first meets a value of its type. So
//! `datatype 'a nest = Leaf of 'a | Deeper of ('a * 'a) nest` has nodes only as deep as its values go.

use crate::frames;
use crate::global::Global;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use bareml_abi::{Descriptor, Shape, TermKind};
use core::ptr::{null, null_mut};

const CACHE_BITS: u32 = 12;

static TERMS: Global<*mut Terms> = Global::new(null_mut());

/// The result for a template and an argument, or for a closed term and null.
#[derive(Clone, Copy)]
struct Cached {
    key: (Descriptor, Descriptor),
    result: Descriptor,
}

struct Terms {
    /// By a constructor or a template, followed by its arguments.
    nodes: BTreeMap<Vec<Descriptor>, Descriptor>,
    cache: [Cached; 1 << CACHE_BITS],
}

/// # Safety
/// The result is dropped before this is called again.
unsafe fn terms() -> &'static mut Terms {
    #[cold]
    fn install() {
        let cache = [Cached { key: (null(), null()), result: null() }; _];
        TERMS.set(Box::into_raw(Box::new(Terms { nodes: BTreeMap::new(), cache })));
    }
    if TERMS.get().is_null() {
        install();
    }
    // SAFETY: it is never freed, and the caller has the only reference.
    unsafe { &mut *TERMS.get() }
}

/// # Safety
/// `template` is a `Template` or a `Partial`, and `arg` is a descriptor.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_instantiate(template: Descriptor, arg: Descriptor) -> Descriptor {
    // SAFETY: the caller's promise.
    unsafe { terms().cached(template, arg) }
}

/// The ordinary descriptor that a term stands for, or `None` if the slot holds no pointer.
///
/// # Safety
/// `descriptor` describes the word in `slot`, which is not read unless that is `NextWord`.
#[inline(never)]
pub unsafe fn resolve(slot: *const u64, mut descriptor: Descriptor) -> Option<Descriptor> {
    // SAFETY: the caller's promise. Only this module makes a `Pending`, and in writable memory.
    unsafe {
        if (*descriptor).is(TermKind::NextWord) {
            descriptor = *slot.add(1) as Descriptor;
        }
        if (*descriptor).is(TermKind::Frames) {
            return Some(frames::SHAPES.get().cast_const()).filter(|shapes| !shapes.is_null());
        }
        if (*descriptor).is(TermKind::Apply) {
            descriptor = terms().cached(descriptor, null());
        }
        if (*descriptor).is(TermKind::Pending) {
            terms().expand(descriptor.cast_mut());
        }
        (!(*descriptor).is_term()).then_some(descriptor)
    }
}

/// The shape of the elements of a sequence.
///
/// # Safety
/// `descriptor` is a sequence's, and may be a term.
#[inline]
pub unsafe fn element_shape(descriptor: Descriptor) -> &'static Shape {
    // SAFETY: the caller's promise. Descriptors are never freed.
    unsafe {
        &*if (*descriptor).is_term() { resolve(null(), descriptor).unwrap_or(descriptor) } else { descriptor }
    }
}

/// # Safety
/// The term has this many operands.
unsafe fn operands(term: Descriptor, count: u32) -> &'static [Descriptor] {
    // SAFETY: the caller's promise. Terms are never freed.
    unsafe { if count == 0 { &[] } else { core::slice::from_raw_parts((*term).children, count as usize) } }
}

// Each of these is safe if its terms are as `bareml_abi::TermKind` describes them.
impl Terms {
    #[inline]
    unsafe fn cached(&mut self, term: Descriptor, arg: Descriptor) -> Descriptor {
        let hash = (term as u64 ^ (arg as u64).rotate_left(20)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let index = (hash >> (64 - CACHE_BITS)) as usize;
        if self.cache[index].key != (term, arg) {
            // SAFETY: passed on.
            self.cache[index] = Cached { key: (term, arg), result: unsafe { self.compute(term, arg) } };
        }
        self.cache[index].result
    }

    #[cold]
    unsafe fn compute(&mut self, term: Descriptor, arg: Descriptor) -> Descriptor {
        // SAFETY: a `Partial` has its template and then its arguments, and a `Template` has its body.
        unsafe {
            if arg.is_null() {
                return self.evaluate(term, &[], &mut BTreeMap::new());
            }
            let is_partial = (*term).is(TermKind::Partial);
            let mut given =
                if is_partial { operands(term, (*term).pointers + 1).to_vec() } else { vec![term] };
            given.push(if (*arg).is(TermKind::Apply) { self.cached(arg, null()) } else { arg });
            if given.len() <= (*given[0]).pointers as usize {
                return self.node(TermKind::Partial, given, 1);
            }
            self.evaluate(operands(given[0], 1)[0], &given[1..], &mut BTreeMap::new())
        }
    }

    /// `done` keeps this linear in a term's graph, which can be exponentially smaller than its tree.
    unsafe fn evaluate(
        &mut self,
        term: Descriptor,
        args: &[Descriptor],
        done: &mut BTreeMap<Descriptor, Descriptor>,
    ) -> Descriptor {
        // SAFETY: an `Apply` has its constructor and then its arguments.
        unsafe {
            if (*term).is(TermKind::Param) {
                return args[(*term).pointers as usize];
            }
            if !(*term).is(TermKind::Apply) {
                return term;
            }
            if let Some(&known) = done.get(&term) {
                return known;
            }
            let parts = operands(term, (*term).pointers + 1);
            let key = parts.iter().map(|&part| self.evaluate(part, args, done)).collect();
            let node = self.node(TermKind::Pending, key, (*parts[0]).pointers.max(1));
            done.insert(term, node);
            node
        }
    }

    /// The one node with these operands, which has room for so many shapes.
    fn node(&mut self, kind: TermKind, operands: Vec<Descriptor>, room: u32) -> Descriptor {
        *self.nodes.entry(operands).or_insert_with_key(|operands| {
            let children = operands.clone().leak().as_ptr();
            let shape = Shape { size: kind.size(), pointers: operands.len() as u32 - 1, children };
            vec![shape; room as usize].leak().as_mut_ptr().cast_const()
        })
    }

    #[cold]
    unsafe fn expand(&mut self, node: *mut Shape) {
        // SAFETY: a `Pending` has its constructor and then its arguments, and room for a shape for each tag.
        unsafe {
            let parts = operands(node, (*node).pointers + 1);
            let (constructor, args) = (parts[0], &parts[1..]);
            if (*constructor).is(TermKind::Sequence) {
                let (size, pointers) =
                    if (*args[0]).is(TermKind::Bits) { ((*args[0]).pointers, 0) } else { (8, 1) };
                return node.write(Shape { size: size | Shape::SEQUENCE, pointers, children: args.as_ptr() });
            }
            let mut done = BTreeMap::new();
            for (tag, &fields) in operands(constructor, (*constructor).pointers).iter().enumerate() {
                let fields = operands(fields, (*fields).pointers);
                let children: Vec<Descriptor> =
                    fields.iter().map(|&field| self.evaluate(field, args, &mut done)).collect();
                let pointers = children
                    .iter()
                    .rposition(|&child| !(*child).is(TermKind::Bits))
                    .map_or(0, |last| last + 1);
                let children = children.leak().as_ptr();
                node.add(tag).write(Shape {
                    size: 8 * fields.len() as u32,
                    pointers: pointers as u32,
                    children,
                });
            }
        }
    }
}
