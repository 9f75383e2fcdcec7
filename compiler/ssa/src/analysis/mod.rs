//! Facts about programs that several passes need.

mod call_graph;
mod cold;
mod control_flow;
mod exposure;
mod fixed_fields;
mod higher_order;
mod live_ranges;
mod loops;
mod producers;
mod raises;
mod ranges;
mod short_raises;
mod size;
mod space;
mod value_flow;

pub use call_graph::CallGraph;
pub use cold::cold_blocks;
pub use control_flow::{Dominators, Predecessors};
pub use exposure::exposed_types;
pub use fixed_fields::FixedFields;
pub use higher_order::higher_order_types;
pub use live_ranges::LiveRanges;
pub use loops::{for_each_block_in_loop, frequencies};
pub use producers::{Producer, Producers};
pub use raises::{Exceptions, Raises, exception};
pub use ranges::Ranges;
pub use short_raises::ShortRaises;
pub use size::{block_size, size};
pub use space::{freeable_globals, has_optional_fields, optional_types, unbounded_types};
pub use value_flow::{Places, Source, constant_objects};
