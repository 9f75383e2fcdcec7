//! What one call of a function owns at one point, and how handing a value on changes that.

use super::Release;
use crate::classes::Class;
use crate::liveness::{CELL, Live};
use crate::parts::{Mask, Parts, ROOT};
use crate::places::{Place, Places};
use bareml_ssa::Var;

/// A cell that waits for reuse must be saved across calls, and few functions could use more than this many.
const MOST_CELLS: usize = 8;

/// The borrower may reach these parts of the lender. It does not own them, and will not keep them.
#[derive(Clone, Copy, PartialEq)]
pub struct Loan {
    pub borrower: Place,
    pub lender: Place,
    pub parts: Mask,
}

/// A cell whose constructor is known, and which has not been given away.
#[derive(Clone, Copy, PartialEq)]
pub struct Cell {
    pub var: Var,
    pub con: u32,
    pub place: Place,
    pub class: Class,
}

#[derive(Clone, Default)]
pub struct State {
    /// For roots, the parts that have no use by way of any other root, function or object.
    owned: Vec<(Place, Mask)>,
    pub loans: Vec<Loan>,
    /// Oldest first.
    pub cells: Vec<Cell>,
    /// The latest cells to be reused on some path to here.
    pub spent: Vec<(Release, Class)>,
}

impl State {
    pub fn owned(&self, places: &Places, place: Place) -> Mask {
        let root = places[place].root;
        self.owned.iter().find(|entry| entry.0 == root).map_or(0, |entry| places.down(root, place, entry.1))
    }

    pub fn is_empty(&self) -> bool {
        self.owned.is_empty() && self.loans.is_empty()
    }

    /// Gives a root a new value, which has these lenders.
    pub fn define(&mut self, places: &Places, root: Place, owned: Mask, lenders: &[(Place, Mask)]) {
        self.owned.retain(|entry| entry.0 != root);
        self.owned.extend((owned != 0).then_some((root, owned)));
        self.cells.retain(|cell| places[cell.place].root != root);
        self.loans.retain(|loan| loan.borrower != root);
        lenders.iter().for_each(|&(lender, parts)| _ = self.lend(Loan { borrower: root, lender, parts }));
    }

    /// Records a loan, and says whether that added anything.
    fn lend(&mut self, new: Loan) -> bool {
        match self.loans.iter_mut().find(|loan| (loan.borrower, loan.lender) == (new.borrower, new.lender)) {
            Some(loan) => {
                let before = loan.parts;
                loan.parts |= new.parts;
                loan.parts != before
            }
            None => {
                self.loans.push(new);
                true
            }
        }
    }

    /// These parts have got a second holder that may keep them, so they are no longer owned.
    pub fn share(&mut self, root: Place, parts: Mask) {
        self.owned.iter_mut().filter(|entry| entry.0 == root).for_each(|entry| entry.1 &= !parts);
    }

    /// Makes a cell a candidate for reuse, in place of the oldest if there are too many.
    pub fn note(&mut self, cell: Cell) {
        if self.cells.iter().all(|known| known.place != cell.place) {
            if self.cells.len() == MOST_CELLS {
                self.cells.remove(0);
            }
            self.cells.push(cell);
        }
    }

    /// These parts of a place have a new owner, who may keep or reuse their cells. So those cells stop being
    /// candidates here, although nothing here reads them again.
    pub fn give_away(&mut self, places: &Places, place: Place, parts: Mask) {
        self.cells.retain(|cell| {
            !places.within(place).contains(&cell.place) || places.up(cell.place, place, ROOT) & parts == 0
        });
    }

    /// The parts of a place that a borrower may still reach. `users` gives the places within a root that are still
    /// in use, and a loan matters only as far as their types can lead to the parts that were lent. A cell that the
    /// borrower owns is not the lender's, so a use of that cell alone, as when it waits for reuse, reaches nothing.
    pub fn lent<Users: Iterator<Item = (Place, Mask)>>(
        &self,
        places: &Places,
        parts: &Parts,
        place: Place,
        users: impl Fn(Place) -> Users,
    ) -> Mask {
        let root = places[place].root;
        let lent = self.loans.iter().filter(|loan| loan.lender == root).filter_map(|loan| {
            let users = users(loan.borrower)
                .filter(|&(user, used)| used != CELL || self.owned(places, user) & ROOT == 0);
            let height = users.map(|(user, _)| parts.height(places[user].ty)).max()?;
            Some(loan.parts & parts.up_to(places[root].ty, height))
        });
        places.down(root, place, lent.fold(0, |all, lent| all | lent))
    }

    /// Whether a place's own cell is owned, and none of these uses can reach it.
    pub fn is_dead(&self, places: &Places, parts: &Parts, place: Place, live: &Live) -> bool {
        let lent = self.lent(places, parts, place, |root| live.among(places.within(root)).iter().copied());
        let reaches = |&(user, parts): &(Place, Mask)| {
            (user == place && parts & CELL != 0) || places.overlap((user, parts), place) & ROOT != 0
        };
        self.owned(places, place) & !lent & ROOT != 0
            && !live.among(places[place].root..place + 1).iter().any(reaches)
    }

    /// Forgets the roots that no longer matter.
    pub fn prune(&mut self, places: &Places, is_live: impl Fn(Place) -> bool) {
        let State { owned, loans, cells, spent } = self;
        spent.drain(..spent.len().saturating_sub(MOST_CELLS));
        owned.retain(|&(root, parts)| {
            parts != 0 && (is_live(root) || cells.iter().any(|cell| places[cell.place].root == root))
        });
        let is_owned = |root: Place| owned.iter().any(|entry| entry.0 == root);
        loans.retain(|loan| is_live(loan.borrower) && is_owned(loan.lender));
        cells.retain(|cell| is_owned(places[cell.place].root));
    }

    /// Keeps only what holds on another path too, and says whether anything changed.
    pub fn meet(&mut self, other: &State) -> bool {
        let mut changed = false;
        for (root, parts) in &mut self.owned {
            let theirs = other.owned.iter().find(|entry| entry.0 == *root).map_or(0, |entry| entry.1);
            changed |= *parts & !theirs != 0;
            *parts &= theirs;
        }
        let news = other.spent.iter().filter(|spent| !self.spent.contains(spent));
        self.spent.extend(Vec::from_iter(news.take(MOST_CELLS.saturating_sub(self.spent.len()))));
        let cells = self.cells.len();
        self.cells.retain(|cell| other.cells.contains(cell));
        other
            .loans
            .iter()
            .fold(changed || self.cells.len() < cells, |changed, &loan| self.lend(loan) | changed)
    }
}
