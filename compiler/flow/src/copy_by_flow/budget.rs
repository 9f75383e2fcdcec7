//! The expressions that copies may still add.
//!
//! Copies are asked for in the order of the program's text, from its end, which says nothing of their worth. So where
//! the budget runs out, the program is copied again, with a share kept for each heat, from the hottest down.

use super::heat::{HOTTEST, Heat};

/// A function of up to this many expressions is likely to be inlined, which would copy it anyway.
pub const SMALL: usize = 160;

#[derive(Default)]
struct Account {
    total: usize,
    /// By heat. A copy may also take from the shares of colder ones.
    left: [usize; HOTTEST + 1],
    asked: [usize; HOTTEST + 1],
}

/// Large functions have their own account, so that many copies of small ones cannot leave them with none.
pub struct Budget {
    small: Account,
    large: Account,
}

impl Budget {
    pub fn new(program_size: usize) -> Budget {
        let [small, large] = [5000 + program_size / 10, 4000 + program_size / 25].map(|total| {
            let mut account = Account { total, ..Account::default() };
            account.left[0] = total;
            account
        });
        Budget { small, large }
    }

    pub fn spend(&mut self, size: usize, heat: Heat) -> bool {
        let (account, heat) =
            (if size <= SMALL { &mut self.small } else { &mut self.large }, heat.min(HOTTEST));
        account.asked[heat] += size;
        let shares = &mut account.left[..=heat];
        if shares.iter().sum::<usize>() < size {
            return false;
        }
        let mut owed = size;
        for share in shares.iter_mut().rev() {
            let taken = owed.min(*share);
            (*share, owed) = (*share - taken, owed - taken);
        }
        true
    }

    /// A full budget that is shared out by what was asked of this one, unless there was enough for all.
    pub fn shared_by_heat(&self) -> Option<Budget> {
        let accounts = [&self.small, &self.large];
        let ran_out = accounts.iter().any(|account| account.asked.iter().sum::<usize>() > account.total);
        let [small, large] = accounts.map(|&Account { total, asked, .. }| {
            let (mut account, mut rest) = (Account { total, ..Account::default() }, total);
            for heat in (0..=HOTTEST).rev() {
                account.left[heat] = if heat == 0 { rest } else { rest.min(asked[heat]) };
                rest -= account.left[heat];
            }
            account
        });
        ran_out.then_some(Budget { small, large })
    }
}
