//! The program's writable static memory: its globals, and the area for what does not fit in registers.

use bareml_layout::{Class, Layouts, Passing};
use bareml_ssa::analysis::freeable_globals;
use bareml_ssa::{Global, Op, Program, Traced};
use cranelift_entity::{EntitySet, SecondaryMap};

/// The globals that hold pointers come first, as `bareml_abi::Program` describes.
pub struct Variables {
    pub offsets: SecondaryMap<Global, u32>,
    pub pointers: Vec<PointerGlobal>,
    pub mutable_pointers: usize,
    /// The offset of `Program::globals_written`.
    pub written_flag: u32,
    /// The origin of `Passing::Transfer` offsets.
    pub transfer: u32,
    pub size: u32,
}

pub struct PointerGlobal {
    pub traced: Traced,
    pub is_freeable: bool,
}

impl Variables {
    /// Its index in `pointers`, if the collector may free its value.
    pub fn freeable_index(&self, global: Global) -> Option<u32> {
        let index = self.offsets[global] / 8;
        self.pointers.get(index as usize)?.is_freeable.then_some(index)
    }

    pub fn new(program: &Program, layouts: &Layouts) -> Variables {
        let mut mentioned = EntitySet::new();
        let mut transfer_size = 0;
        for (_, function) in program.live_functions() {
            for inst in
                function.reverse_postorder().into_iter().flat_map(|block| &function.blocks[block].insts)
            {
                if let Op::GetGlobal(global) | Op::SetGlobal(global) = inst.op {
                    mentioned.insert(global);
                }
            }
            let results = layouts.passing(function.returns.iter().copied());
            for (_, passing) in layouts.passing(function.param_types()).chain(results) {
                if let Passing::Transfer(offset) = passing {
                    transfer_size = transfer_size.max(offset + 8);
                }
            }
        }

        let is_pointer = |global: &Global| layouts.class(program.globals[*global].ty) == Class::Pointer;
        let mut globals: Vec<Global> = mentioned.iter().collect();
        globals.sort_by_key(|global| (!is_pointer(global), !program.globals[*global].mutable));
        let mut offsets = SecondaryMap::new();
        for (index, &global) in (0..).zip(&globals) {
            offsets[global] = 8 * index;
        }
        let freeable = freeable_globals(program);
        let pointers = globals.iter().copied().filter(is_pointer);
        let describe = |global: Global| {
            let data = &program.globals[global];
            let traced = data.view.map_or(Traced::Whole(data.ty), Traced::Partly);
            // The frames in the heap do not say which globals their code will read.
            PointerGlobal { traced, is_freeable: freeable[global] && !program.moves_frames }
        };
        let written_flag = 8 * globals.len() as u32;
        Variables {
            offsets,
            pointers: pointers.clone().map(describe).collect(),
            mutable_pointers: pointers.filter(|&global| program.globals[global].mutable).count(),
            written_flag,
            transfer: written_flag + 8,
            size: written_flag + 8 + transfer_size,
        }
    }
}
