//! The primitives that the Basis Library is written over.
//!
//! The library names one as in `_prim "add" : int * int -> int;`. A primitive takes its widths from
//! its operand and result types. None raises an exception: the library tests first, in Standard ML,
//! and the optimiser removes the tests that it can decide. Indices and lengths are 64-bit ints, and
//! a C address is a 64-bit word.

use crate::GenericOp;
use bareml_syntax::{Label, Symbol};

/// Declares an enum whose variants have names in source and printed text.
macro_rules! named_operations {
    ($(#[$doc:meta])* $enum:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $enum { $($(#[$variant_doc])* $variant,)* }

        impl $enum {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

named_operations! {
    /// A pure operation on machine numbers, the same in every IR. The integer ones apply alike to
    /// ints, words and chars, and work at the storage width.
    ScalarOp {
        /// Wraps around, as do `Sub` and `Mul`.
        Add = "add",
        Sub = "sub",
        Mul = "mul",
        /// Whether the signed sum does not fit. Likewise `SubOverflows` and `MulOverflows`.
        AddOverflows = "add_overflows",
        SubOverflows = "sub_overflows",
        MulOverflows = "mul_overflows",
        /// The upper half of the unsigned product.
        MulHigh = "mul_high",
        /// Rounds towards zero. The four divisions need a divisor other than 0, and the signed ones
        /// must not be given the least int and -1.
        Quot = "quot",
        Rem = "rem",
        UnsignedQuot = "unsigned_quot",
        UnsignedRem = "unsigned_rem",
        And = "and",
        Or = "or",
        Xor = "xor",
        /// The amount of a shift has any integer type, and is taken modulo the width.
        ShiftLeft = "shift_left",
        ShiftRight = "shift_right",
        UnsignedShiftRight = "unsigned_shift_right",
        /// The result has the operand's type, as for `CountOnes`.
        LeadingZeros = "leading_zeros",
        CountOnes = "count_ones",
        Eq = "eq",
        Less = "less",
        LessEq = "less_eq",
        UnsignedLess = "unsigned_less",
        UnsignedLessEq = "unsigned_less_eq",
        /// To the result's width, which may be any: sign-extends or truncates.
        Resize = "resize",
        /// Zero-extends or truncates.
        UnsignedResize = "unsigned_resize",
        RealAdd = "real_add",
        RealSub = "real_sub",
        RealMul = "real_mul",
        RealDiv = "real_div",
        /// `a * b + c`, rounded once.
        RealMulAdd = "real_mul_add",
        RealNeg = "real_neg",
        RealAbs = "real_abs",
        RealSqrt = "real_sqrt",
        RealCopySign = "real_copy_sign",
        /// To a whole real, as are the next three. `RealRound` takes ties to even.
        RealFloor = "real_floor",
        RealCeil = "real_ceil",
        RealTrunc = "real_trunc",
        RealRound = "real_round",
        /// False if either operand is a NaN, as are the next two.
        RealEq = "real_eq",
        RealLess = "real_less",
        RealLessEq = "real_less_eq",
        /// Between the two precisions.
        RealResize = "real_resize",
        /// From a signed 64-bit int.
        IntToReal = "int_to_real",
        /// To a signed 64-bit int, towards zero, saturating. A NaN gives 0.
        RealToInt = "real_to_int",
        /// Between a real and an integer of the same width.
        Bitcast = "bitcast",
    }
}

named_operations! {
    /// A pure operation on the representation of an `IntInf`. One that fits in 63 bits is always
    /// small. Any other is a vector of 64-bit words: 1 if negative or else 0, then the magnitude,
    /// least significant word first, without leading zeros.
    IntInfOp {
        /// `intinf -> bool`
        IsSmall = "intinf_is_small",
        /// `intinf -> int64`, of a small one.
        ToSmall = "intinf_to_small",
        /// `int64 -> intinf`, of a value that fits in 63 bits.
        FromSmall = "intinf_from_small",
        /// `intinf -> word64 vector`, of a big one.
        ToWords = "intinf_to_words",
        /// `word64 vector -> intinf`
        FromWords = "intinf_from_words",
    }
}

named_operations! {
    /// An operation on values in memory. A sequence is an array or a vector. Nothing is checked.
    ObjectOp {
        /// `'a -> 'a ref`
        RefNew = "ref_new",
        /// `'a ref -> 'a`
        RefGet = "ref_get",
        /// `'a ref * 'a -> unit`
        RefSet = "ref_set",
        /// `int64 -> 'a array`. No element may be read before it is written.
        ArrayNew = "array_new",
        /// `sequence -> int64`
        Length = "length",
        /// `'a sequence * int64 -> 'a`
        Element = "element",
        /// `'a array * int64 * 'a -> unit`
        Update = "update",
        /// `'a array * int64 * 'a sequence * int64 * int64 -> unit`: the destination and its start,
        /// the source and its start, and the count. The ranges may overlap.
        Copy = "copy",
        /// `byte sequence * int64 -> scalar`: little-endian, at any byte offset.
        LoadBytes = "load_bytes",
        /// `byte array * int64 * scalar -> unit`
        StoreBytes = "store_bytes",
        /// `word64 -> scalar`: reads memory that C owns.
        Peek = "peek",
        /// `word64 * scalar -> unit`
        Poke = "poke",
        /// The same value at another type with the same representation: an array as a vector or the
        /// reverse, and integer scalars of one storage width as each other, alone or as elements.
        Cast = "cast",
        /// `''a * ''a -> bool`
        Equal = "equal",
        /// `'a * 'a -> bool`: `Equal` at any type. Reals, functions and exceptions must be `Identical`.
        Equivalent = "equivalent",
        /// `word64 * 'a -> word64`: mixes a value into a hash, alike for two that are `Equivalent`.
        Hash = "hash",
        /// `'a -> bool`: whether the type is that of a number of fixed width, a character, `unit` or an enumeration.
        IsScalar = "is_scalar",
        /// `'a * 'a -> bool`: whether the two are the same bits or the same object in memory.
        Identical = "identical",
        /// `'a -> tree`: the value as something to print, in the datatype of `extensions/debug.sml`.
        Inspect = "inspect",
        /// `'a ref -> word64`, or of an array: where it is until the next allocation.
        Address = "address",
        /// `exn -> string`
        ExnName = "exn_name",
        /// `unit -> unit`: a major collection.
        Collect = "collect",
        /// `unit -> unit`: does nothing, but says that the branch it is in is rarely taken.
        Rarely = "rarely",
        /// `unit -> 'a`: control never gets here.
        Unreachable = "unreachable",
    }
}

/// A C function, named by `_import "name" : ty;`. It takes scalars, bools (as C ints), and sequences
/// and refs of scalars, each as the address of its first element. It returns a scalar, a bool or
/// nothing. It neither allocates on the ML heap nor keeps an address that it was given.
///
/// `elaborate/src/lower/foreign` makes all else that concerns C out of these, and of the special names below.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Foreign {
    pub symbol: Symbol,
    /// The result depends on the arguments alone and there is no effect: `_import "sin" pure : ...`.
    pub pure: bool,
}

impl Foreign {
    /// This and a C name make a function without arguments, which gives the address of that name.
    pub const ADDRESS: &str = "address:";
    /// Calls the C function at its first argument, with the others.
    pub const INDIRECT: &str = "indirect:";
    /// Starts such a call on the C side, and gives the address of the first request from there.
    pub const START: &str = "start:";
    /// The one function that gives an array, a vector or a ref. That has been passed to another before.
    pub const OBJECT_AT: &str = "bareml_loans_object";

    pub fn address_of(name: Symbol) -> Foreign {
        Foreign { symbol: format!("{}{name}", Foreign::ADDRESS).as_str().into(), pure: true }
    }

    /// Whether it takes an array, a vector or a ref in place of a holder, for C to see.
    pub fn lends(self) -> bool {
        self.symbol.starts_with("bareml_holder_lend")
    }

    /// Whether it is the runtime function behind `IEEEReal.setRoundingMode`.
    pub fn sets_rounding_mode(self) -> bool {
        self.symbol == "bareml_rounding_set"
    }

    /// Whether it is a function of the runtime whose first argument is a *holder*: an array of any type, which is
    /// passed as its address and its descriptor. Such a function may keep the array, as a root of the collector.
    pub fn takes_holder(self) -> bool {
        self.symbol.starts_with("bareml_holder_")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prim {
    Scalar(ScalarOp),
    IntInf(IntInfOp),
    Object(ObjectOp),
    Foreign(Foreign),
    /// `'r#{label: 'a} * 'a -> 'r`: a copy of a record with another value in this field.
    SetField(Label),
    /// The library cannot name these.
    Generic(GenericOp),
}

impl Prim {
    pub const EQUAL: Prim = Prim::Object(ObjectOp::Equal);

    /// The primitive that `_prim "name"` stands for.
    pub fn from_name(name: &str) -> Option<Prim> {
        (ScalarOp::from_name(name).map(Prim::Scalar))
            .or_else(|| IntInfOp::from_name(name).map(Prim::IntInf))
            .or_else(|| ObjectOp::from_name(name).map(Prim::Object))
    }

    /// The name in `_prim` or `_import`.
    pub fn name(self) -> &'static str {
        match self {
            Prim::Scalar(op) => op.name(),
            Prim::IntInf(op) => op.name(),
            Prim::Object(op) => op.name(),
            Prim::SetField(_) => "set_field",
            Prim::Foreign(foreign) => foreign.symbol.as_str(),
            Prim::Generic(op) => op.name(),
        }
    }

    /// The number of operands. Several are written as a tuple, and none as `unit`. A C function's
    /// number comes from its type in the same way.
    pub fn arity(self) -> Option<usize> {
        use ObjectOp::*;
        Some(match self {
            Prim::Scalar(op) => op.arity(),
            Prim::IntInf(_) => 1,
            Prim::Object(Collect | Rarely | Unreachable) => 0,
            Prim::Object(RefNew | RefGet | ArrayNew | Length | Peek | Cast) => 1,
            Prim::Object(Inspect | IsScalar | Address | ExnName) => 1,
            Prim::Object(RefSet | Element | LoadBytes | Poke | Equal | Equivalent | Hash | Identical) => 2,
            Prim::Object(Update | StoreBytes) => 3,
            Prim::Object(Copy) => 5,
            Prim::SetField(_) => 2,
            Prim::Foreign(_) | Prim::Generic(_) => return None,
        })
    }
}

impl ScalarOp {
    pub fn arity(self) -> usize {
        use ScalarOp::*;
        match self {
            LeadingZeros | CountOnes | Resize | UnsignedResize | RealNeg | RealAbs | RealSqrt | RealFloor
            | RealCeil | RealTrunc | RealRound | RealResize | IntToReal | RealToInt | Bitcast => 1,
            RealMulAdd => 3,
            _ => 2,
        }
    }

    /// Whether the result may depend on the rounding mode.
    pub fn may_round(self) -> bool {
        use ScalarOp::*;
        matches!(self, RealAdd | RealSub | RealMul | RealDiv | RealMulAdd | RealSqrt | RealResize | IntToReal)
    }

    /// Whether the result is a bool.
    pub fn is_test(self) -> bool {
        use ScalarOp::*;
        matches!(self, AddOverflows | SubOverflows | MulOverflows | Eq | Less | LessEq)
            || matches!(self, UnsignedLess | UnsignedLessEq | RealEq | RealLess | RealLessEq)
    }
}
