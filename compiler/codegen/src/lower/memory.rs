//! Loads and stores: fields, elements, globals and C's memory.
//!
//! Offsets and sizes come from `bareml_layout`. A field's constructor is known, and so is the low tag of the
//! pointer, which is folded into the offset and costs nothing:
//!
//! ```text
//! the field at 8, of a constructor with the tag 1    =>    load [x + 7]
//! ```
//!
//! Cranelift reuses an earlier load unless a store may have changed the memory since. Each access to ML's memory
//! names a `Region`, so that a store to an array, say, does not make it load a ref again.
//!
//! Nothing here checks a bound or a constructor: the SSA program has made those tests already.

use super::{Lowering, WORD};
use crate::machine_code::Target;
use bareml_abi::{ELEMENTS_OFFSET, HIGH_TAG_SHIFT, LOW_TAG_MASK, symbols};
use bareml_layout::{Class, Tagging};
use bareml_ssa::{Global, Operand, Type};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value, types};

/// A kind of memory that no store to another kind changes. Cranelift assumes that a call changes every kind,
/// so it never reuses a pointer that was loaded before a safepoint. No load may be marked `can_move`:
/// Cranelift could then sink it below a safepoint, where it would read through a stale pointer.
#[derive(Clone, Copy, Debug)]
pub enum Region {
    Frame,
    Variables,
    /// Cells other than refs, and the lengths of sequences.
    Immutable,
    Refs,
    Elements,
}

impl Region {
    pub const ALL: [Region; 5] =
        [Region::Frame, Region::Variables, Region::Immutable, Region::Refs, Region::Elements];

    pub fn declare(self, function: &mut ir::Function) -> ir::AliasRegion {
        function
            .dfg
            .alias_regions
            .insert(ir::AliasRegionData { user_id: self as u32, description: format!("{self:?}").into() })
    }
}

#[derive(Clone, Copy)]
pub struct Location {
    pub base: Value,
    pub offset: i32,
    flags: MemFlagsData,
}

impl Lowering<'_> {
    pub(super) fn load(&mut self, location: Location, ty: ir::Type) -> Value {
        self.builder.ins().load(ty, location.flags, location.base, location.offset)
    }

    pub(super) fn store(&mut self, location: Location, value: Value) {
        self.builder.ins().store(location.flags, value, location.base, location.offset);
    }

    pub(super) fn region_of(&self, datatype: Type) -> Region {
        if self.unit.program.types.data(datatype).is_some_and(|data| data.mutable) {
            Region::Refs
        } else {
            Region::Immutable
        }
    }

    pub(super) fn without_high_tag(&mut self, value: Value, ty: Type) -> Value {
        match self.unit.layouts.tagging(ty) {
            Some(Tagging::High) => self.clear_high_tag(value),
            None if matches!(self.unit.layouts.layout(ty), bareml_layout::Layout::Generic) => {
                self.clear_high_tag(value)
            }
            _ => value,
        }
    }

    pub(super) fn clear_high_tag(&mut self, value: Value) -> Value {
        self.builder.ins().band_imm_u(value, (1i64 << HIGH_TAG_SHIFT) - 1)
    }

    /// The number of the constructor, in a value whose tagging is `Low` or `High`.
    pub(super) fn tag_bits(&mut self, value: Value, tagging: Tagging) -> Value {
        match tagging {
            Tagging::High => self.builder.ins().ushr_imm_u(value, i64::from(HIGH_TAG_SHIFT)),
            _ => self.builder.ins().band_imm_u(value, LOW_TAG_MASK as i64),
        }
    }

    pub(super) fn location(&self, base: Value, offset: i32, region: Region) -> Location {
        Location { base, offset, flags: self.flags(region) }
    }

    /// The distance to a field from a pointer that still has its low tag.
    pub(super) fn field_offset(&self, ty: Type, constructor: u32, field: u32) -> i32 {
        let variant = self.unit.layouts.variant(ty, constructor);
        let cell = variant.cell.as_ref().expect("a constructor with a field has a cell");
        cell.offsets[field as usize] as i32 - (variant.tag & LOW_TAG_MASK) as i32
    }

    pub(super) fn field(&mut self, object: Operand, constructor: u32, field: u32) -> Location {
        let (ty, value) = (self.type_of(object), self.operand(object));
        let base = self.without_high_tag(value, ty);
        self.location(base, self.field_offset(ty, constructor, field), self.region_of(ty))
    }

    fn field_type(&self, object: Operand, constructor: u32, field: u32) -> ir::Type {
        self.machine_type(self.unit.program.types.fields(self.type_of(object), constructor)[field as usize])
    }

    pub(super) fn load_field(&mut self, object: Operand, constructor: u32, field: u32) -> Value {
        let location = self.field(object, constructor, field);
        self.load(location, self.field_type(object, constructor, field))
    }

    pub(super) fn store_field(&mut self, cell: Operand, field: u32, value: Operand) {
        let location = self.field(cell, 0, field);
        self.store_with_barrier(location.base, location, value);
    }

    pub(super) fn length(&mut self, sequence: Operand) -> Value {
        let base = self.operand(sequence);
        self.load(self.location(base, 0, Region::Immutable), WORD)
    }

    /// The place that is `offset` bytes into an element.
    fn element(&mut self, sequence: Operand, index: Operand, offset: u32) -> Location {
        let stride = self.unit.layouts.element(self.type_of(sequence)).size;
        let (sequence, index) = (self.operand(sequence), self.operand(index));
        let distance = match stride {
            1 => index,
            _ if stride.is_power_of_two() => self.builder.ins().ishl_imm_u(index, i64::from(stride.ilog2())),
            _ => self.builder.ins().imul_imm_u(index, i64::from(stride)),
        };
        let base = self.builder.ins().iadd(sequence, distance);
        self.location(base, (ELEMENTS_OFFSET + offset) as i32, Region::Elements)
    }

    fn element_field(&mut self, sequence: Operand, index: Operand, field: u32) -> Location {
        let offset = self.unit.layouts.element(self.type_of(sequence)).offsets[field as usize];
        self.element(sequence, index, offset)
    }

    pub(super) fn load_element(&mut self, sequence: Operand, index: Operand, field: u32) -> Value {
        let location = self.element_field(sequence, index, field);
        self.load(location, self.field_type(sequence, 0, field))
    }

    pub(super) fn store_element(&mut self, sequence: Operand, index: Operand, field: u32, value: Operand) {
        let (location, object) = (self.element_field(sequence, index, field), self.operand(sequence));
        self.store_with_barrier(object, location, value);
    }

    pub(super) fn copy_elements(&mut self, args: &[Operand]) {
        let ty = self.type_of(args[0]);
        let element = self.unit.layouts.element(ty);
        let [to, from] = [0, 2].map(|first| {
            let location = self.element(args[first], args[first + 1], 0);
            self.offset(location.base, location.offset.into())
        });
        let count = self.operand(args[4]);
        if !element.pointers.is_empty() {
            let descriptor = self.address(Target::Descriptor(ty));
            self.call_c(symbols::COPY_ELEMENTS, &[to, from, count, descriptor], None);
        } else if element.size > 0 {
            let bytes = self.builder.ins().imul_imm_u(count, i64::from(element.size));
            self.call_c("memmove", &[to, from, bytes], None);
        }
    }

    pub(super) fn unaligned(&self, location: Location) -> Location {
        let flags = MemFlagsData::new().with_notrap().with_alias_region(location.flags.alias_region());
        Location { flags, ..location }
    }

    fn unaligned_bytes(&mut self, bytes: Operand, offset: Operand) -> Location {
        let location = self.element(bytes, offset, 0);
        self.unaligned(location)
    }

    pub(super) fn load_bytes(&mut self, bytes: Operand, offset: Operand, ty: Type) -> Value {
        let location = self.unaligned_bytes(bytes, offset);
        self.load(location, self.machine_type(ty))
    }

    pub(super) fn store_bytes(&mut self, bytes: Operand, offset: Operand, value: Operand) {
        let (location, value) = (self.unaligned_bytes(bytes, offset), self.operand(value));
        self.store(location, value);
    }

    fn foreign_memory(&mut self, address: Operand) -> Location {
        Location { base: self.operand(address), offset: 0, flags: MemFlagsData::new().with_notrap() }
    }

    pub(super) fn peek(&mut self, address: Operand, ty: Type) -> Value {
        let location = self.foreign_memory(address);
        self.load(location, self.machine_type(ty))
    }

    pub(super) fn poke(&mut self, address: Operand, value: Operand) {
        let (location, value) = (self.foreign_memory(address), self.operand(value));
        self.store(location, value);
    }

    fn variable(&mut self, offset: u32) -> Location {
        let base = self.address(Target::Variables);
        self.location(base, offset as i32, Region::Variables)
    }

    pub(super) fn load_variable(&mut self, offset: u32, ty: ir::Type) -> Value {
        let location = self.variable(offset);
        self.load(location, ty)
    }

    pub(super) fn store_variable(&mut self, offset: u32, value: Value) {
        let location = self.variable(offset);
        self.store(location, value);
    }

    pub(super) fn get_global(&mut self, global: Global) -> Value {
        self.load_variable(
            self.unit.variables.offsets[global],
            self.machine_type(self.unit.program.globals[global].ty),
        )
    }

    /// A global needs no write barrier, because every collection looks at all the mutable ones. A minor
    /// collection skips the others unless a flag says that one has been initialised, so that flag is set
    /// here.
    pub(super) fn set_global(&mut self, global: Global, value: Operand) {
        let (data, value) = (&self.unit.program.globals[global], self.operand(value));
        self.store_variable(self.unit.variables.offsets[global], value);
        if !data.mutable && self.unit.layouts.class(data.ty) == Class::Pointer {
            let written = self.bits(types::I8, 1);
            self.store_variable(self.unit.variables.written_flag, written);
        }
    }
}
