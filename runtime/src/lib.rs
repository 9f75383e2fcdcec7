//! The static library linked into every compiled program: heap, collector, raise and primitives.
//!
//! A program has one thread. docs/memory.md describes the heap and the collector.
#![cfg_attr(not(test), no_std)]

extern crate alloc;

mod budget;
mod callbacks;
mod entry_points;
mod executable;
mod failure;
mod faults;
mod frames;
mod global;
mod heap;
mod holders;
mod library;
mod machine;
mod mapping;
mod mlton_arguments;
mod numbers;
pub mod process;
mod running;
mod settings;
mod stack;
mod stack_memory;
#[cfg(all(feature = "standalone", not(test)))]
mod standalone;
mod statistics;
mod system;
mod system_limits;
mod tables;
mod tagging;
mod terms;
mod trace;
