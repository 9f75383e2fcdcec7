//! A limit on effort that, unlike a limit on time, gives the same result on every machine.

/// An analysis used up its work limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

pub type Limited<T> = Result<T, Exhausted>;

pub struct Work {
    pub spent: u64,
    limit: u64,
}

impl Work {
    pub fn new(limit: u64) -> Work {
        Work { spent: 0, limit }
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn spend(&mut self, steps: usize) -> Limited<()> {
        self.spent += steps as u64;
        if self.spent > self.limit { Err(Exhausted) } else { Ok(()) }
    }
}
