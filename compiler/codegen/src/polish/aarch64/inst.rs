//! One instruction, and the registers that it reads and writes. The masks are the encoding groups of the Arm
//! Architecture Reference Manual.

/// Bits 0 to 30 are the integer registers, then come the flags, and then the floating-point registers. The number
/// 31 in an instruction means `sp` or zero, and neither is in any set.
pub type Registers = u64;

pub const FLAGS: Registers = 1 << 31;
pub const FLOATS: Registers = 0xffff_ffff << 32;
pub const ALLOCATION_POINTER: Registers = 1 << 21;
pub const FRAME_POINTER: Registers = 1 << 29;
/// These count as read everywhere. x18 is the platform's, and x30 holds the return address.
pub const ALWAYS_LIVE: Registers = 1 << 18 | ALLOCATION_POINTER | FRAME_POINTER | 1 << 30 | FLOATS;

/// The number of the zero register, and of `sp`.
pub const ZERO: u32 = 31;

/// A field of five bits that names a register, by its lowest bit.
pub type Field = u32;
/// The result, or the value that is stored.
pub const RD: Field = 0;
pub const RN: Field = 5;
pub const RA: Field = 10;
pub const RM: Field = 16;

pub fn integer(register: u32) -> Registers {
    if register == ZERO { 0 } else { 1 << register }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// It changes only the registers that it writes, and does not touch memory.
    Pure,
    Load,
    Store,
    /// A call, a branch, or anything else that must stay where it is.
    Fixed,
}

#[derive(Clone, Copy)]
pub struct Inst {
    pub word: u32,
    /// Its offset in Cranelift's output, by which relocations and tables refer to it.
    pub origin: u32,
    pub kind: Kind,
    pub reads: Registers,
    /// After it, none of these has its old value, unless it is also among `reads`.
    pub writes: Registers,
    /// A bit at each `Field` that reads an integer register, and may name any other instead.
    sources: u32,
    /// Whether `RD` is an integer register that is only written, so that it may name any other instead.
    has_result: bool,
}

/// A load or a store at a constant distance from a register.
#[derive(Clone, Copy)]
pub struct Access {
    pub base: u32,
    pub offset: i32,
    pub size: i32,
}

impl Inst {
    pub fn fixed(word: u32, origin: u32, reads: Registers, writes: Registers) -> Inst {
        Inst { word, origin, kind: Kind::Fixed, reads, writes, sources: 0, has_result: false }
    }

    pub fn decode(word: u32, origin: u32) -> Inst {
        let blank = Inst { kind: Kind::Pure, ..Inst::fixed(word, origin, 0, 0) };
        let known = blank.as_arithmetic().or_else(|| blank.as_access()).or_else(|| blank.as_float());
        known.or_else(|| blank.as_branch()).unwrap_or(Inst::fixed(word, origin, !0, !0))
    }

    pub fn is(self, mask: u32, value: u32) -> bool {
        self.word & mask == value
    }

    pub fn bits(self, low: u32, count: u32) -> u32 {
        self.word >> low & ((1 << count) - 1)
    }

    pub fn register(self, field: Field) -> u32 {
        self.bits(field, 5)
    }

    pub fn result(self) -> Option<u32> {
        Some(self.register(RD)).filter(|&register| self.has_result && register != ZERO)
    }

    pub fn sources(self) -> impl Iterator<Item = Field> {
        [RD, RN, RA, RM].into_iter().filter(move |field| self.sources & 1 << field != 0)
    }

    pub fn becoming(self, word: u32) -> Inst {
        Inst::decode(word, self.origin)
    }

    pub fn with(self, field: Field, register: u32) -> Inst {
        self.becoming(self.word & !(31 << field) | register << field)
    }

    /// The same, but reading `new` for `old`. `None` if it would still read `old`.
    pub fn reading(self, old: u32, new: u32) -> Option<Inst> {
        let fields = self.sources().filter(|&field| self.register(field) == old);
        Some(fields.fold(self, |inst, field| inst.with(field, new)))
            .filter(|inst| inst.reads & integer(old) == 0)
    }

    /// For `mov` of all 64 bits, the destination and the source.
    pub fn as_move(self) -> Option<(u32, u32)> {
        let (to, from) = (self.register(RD), self.register(RM));
        (self.is(0xffe0_ffe0, 0xaa00_03e0) && to != ZERO && from != ZERO).then_some((to, from))
    }

    pub fn becoming_move(self, to: u32, from: u32) -> Inst {
        self.becoming(0xaa00_03e0 | from << RM | to)
    }

    pub fn is_call(self) -> bool {
        self.is(0xfc00_0000, 0x9400_0000)
    }

    /// For `b.cond`, the condition.
    pub fn condition(self) -> Option<u32> {
        self.is(0xff00_0010, 0x5400_0000).then_some(self.bits(0, 4))
    }

    /// For a conditional branch, the one that is taken just when this is not.
    pub fn opposite(self) -> Inst {
        self.becoming(self.word ^ if self.condition().is_some() { 1 } else { 1 << 24 })
    }

    pub fn is_literal_load(self) -> bool {
        self.is(0x3b00_0000, 0x1800_0000)
    }

    pub fn is_adr(self) -> bool {
        self.is(0x9f00_0000, 0x1000_0000)
    }

    pub fn is_adrp(self) -> bool {
        self.is(0x9f00_0000, 0x9000_0000)
    }

    /// With the same place in the source, but an origin at which no relocation is.
    pub fn unrelocated(self) -> Inst {
        Inst { origin: self.origin | 1, ..self }
    }

    pub fn access(self) -> Option<Access> {
        // A vector of 128 bits has its size elsewhere.
        let size = if self.is(0x0480_0000, 0x0480_0000) { 16 } else { 1 << self.bits(30, 2) };
        let offset = if self.is(0x3b00_0000, 0x3900_0000) {
            self.bits(10, 12) as i32 * size
        } else if self.is(0x3b20_0c00, 0x3800_0000) {
            (self.word << 11) as i32 >> 23
        } else {
            return None;
        };
        Some(Access { base: self.register(RN), offset, size })
    }

    fn read(mut self, fields: &[Field]) -> Inst {
        for &field in fields {
            self.sources |= 1 << field;
            self.reads |= integer(self.register(field));
        }
        self
    }

    fn write(self) -> Inst {
        Inst { writes: self.writes | integer(self.register(RD)), has_result: true, ..self }
    }

    fn also(self, reads: Registers, writes: Registers) -> Inst {
        Inst { reads: self.reads | reads, writes: self.writes | writes, ..self }
    }

    /// For an instruction that changes only some bits of `RD`.
    fn update(self) -> Inst {
        self.also(integer(self.register(RD)), integer(self.register(RD)))
    }

    /// In the forms that can name `sp`, `RD` does so unless the flags are set.
    fn write_and_flag(self, sets_flags: bool, may_name_sp: bool) -> Inst {
        let moves_sp = may_name_sp && !sets_flags && self.register(RD) == ZERO;
        let kind = if moves_sp { Kind::Fixed } else { Kind::Pure };
        Inst { kind, ..self.write().also(0, if sets_flags { FLAGS } else { 0 }) }
    }

    fn as_arithmetic(self) -> Option<Inst> {
        let (opcode, sets_flags) = (self.bits(29, 2), self.bits(29, 1) == 1);
        Some(match self.bits(23, 6) {
            // adr, adrp
            0x20 | 0x21 => self.write(),
            // add, sub with an immediate
            0x22 => self.read(&[RN]).write_and_flag(sets_flags, true),
            // and, orr, eor with an immediate
            0x24 => self.read(&[RN]).write_and_flag(opcode == 3, true),
            // movk; movz, movn
            0x25 if opcode == 3 => self.update(),
            0x25 => self.write(),
            // Shifts by a constant and extensions, but not bfm.
            0x26 if opcode != 1 => self.read(&[RN]).write(),
            // extr
            0x27 => self.read(&[RN, RM]).write(),
            // and, orr, eor with a register
            0x14 | 0x15 => self.read(&[RN, RM]).write_and_flag(opcode == 3, false),
            // add, sub with a shifted or an extended register
            0x16 | 0x17 => self.read(&[RN, RM]).write_and_flag(sets_flags, self.bits(21, 1) == 1),
            // csel, cset
            0x35 if self.is(0x2060_0000, 0) => self.read(&[RN, RM]).write().also(FLAGS, 0),
            // Division, and shifts by a register.
            0x35 if self.is(0x6060_0000, 0x0040_0000) => self.read(&[RN, RM]).write(),
            // clz, rbit, rev
            0x35 if self.is(0x607f_0000, 0x4040_0000) => self.read(&[RN]).write(),
            // Products.
            0x36 | 0x37 => self.read(&[RN, RM, RA]).write(),
            _ => return None,
        })
    }

    fn as_access(self) -> Option<Inst> {
        let is_float = self.bits(26, 1) == 1;
        let data =
            |field| if is_float { 1 << (32 + self.register(field)) } else { integer(self.register(field)) };
        if self.is(0x3a00_0000, 0x2800_0000) {
            // A pair, which may also move its base.
            let (both, base) = (data(RD) | data(RA), integer(self.register(RN)));
            let (reads, writes) = if self.bits(22, 1) == 1 { (0, both) } else { (both, 0) };
            let moved = if self.bits(23, 1) == 1 { base } else { 0 };
            return Some(Inst::fixed(self.word, self.origin, reads | base, writes | moved));
        }
        let address: &[Field] = match self.access() {
            Some(_) => &[RN],
            None if self.is(0x3b20_0c00, 0x3820_0800) => &[RN, RM],
            None if self.is_literal_load() => &[],
            None => return None,
        };
        let is_store = !address.is_empty() && self.bits(22, if is_float { 1 } else { 2 }) == 0;
        let inst = Inst { kind: if is_store { Kind::Store } else { Kind::Load }, ..self.read(address) };
        Some(match (is_store, is_float) {
            (true, true) => inst.also(data(RD), 0),
            (true, false) => inst.read(&[RD]),
            (false, true) => inst.also(0, data(RD)),
            (false, false) => inst.write(),
        })
    }

    /// Floating-point registers are told apart only in loads and stores.
    fn as_float(self) -> Option<Inst> {
        let inst = self.also(FLOATS, FLOATS);
        if self.is(0x5f20_fc00, 0x1e20_0000) {
            // Conversions and moves, from an integer register or to one.
            Some(if matches!(self.bits(16, 3), 2 | 3 | 7) { inst.read(&[RN]) } else { inst.write() })
        } else if self.is(0x5f20_3c00, 0x1e20_2000) {
            // fcmp
            Some(inst.also(0, FLAGS))
        } else if self.is(0x5f20_0c00, 0x1e20_0c00) {
            // fcsel
            Some(inst.also(FLAGS, 0))
        } else if self.is(0x9fe0_8400, 0x0e00_0400) {
            // Of the vector instructions, only the copies name integer registers: dup and ins, smov and umov.
            Some(match (self.bits(29, 1), self.bits(11, 4)) {
                (0, 1 | 3) => inst.read(&[RN]),
                (0, 5 | 7) => inst.write(),
                _ => inst,
            })
        } else {
            let is_scalar = self.is(0x5f20_0400, 0x1e20_0000) || self.is(0x5f00_0000, 0x1f00_0000);
            let is_vector = self.is(0x9e00_0000, 0x0e00_0000);
            (is_scalar || is_vector).then_some(inst)
        }
    }

    fn as_branch(self) -> Option<Inst> {
        let inst = Inst { kind: Kind::Fixed, ..self };
        match self.word {
            _ if self.condition().is_some() => Some(inst.also(FLAGS, 0)),
            // cbz, cbnz, tbz, tbnz
            _ if self.is(0x7c00_0000, 0x3400_0000) => Some(inst.read(&[RD])),
            // br
            _ if self.is(0xffff_fc1f, 0xd61f_0000) => Some(inst.read(&[RN])),
            // udf
            0..=0xffff => Some(inst),
            _ => None,
        }
    }
}
