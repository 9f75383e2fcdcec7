//! Kinded unification, and the equality attribute.

use super::*;
use rustc_hash::FxHashSet;

/// Why two types do not unify.
#[derive(Clone, Copy)]
pub enum Clash {
    /// The innermost parts that differ, in the order given.
    Different(Ty, Ty),
    Circular,
    NoEquality(Ty),
    NotInClass(Ty, Class),
    NoField(Ty, bareml_syntax::Label),
    /// Two uses of one flexible record need these different labels.
    Labels(Shape, Shape),
    /// The type name would be used outside its scope.
    Escapes(Tycon),
    /// A variable that was not generalised would have to be polymorphic.
    NotPolymorphic,
}

type Unified = Result<(), Clash>;

/// Small types are compared as trees. Past this many pairs of nodes, the pairs are remembered.
const PAIRS_BEFORE_MEMO: usize = 64;

#[derive(Default)]
struct Compared {
    count: usize,
    pairs: FxHashSet<(Ty, Ty)>,
}

impl Types {
    pub fn unify(&mut self, expected: Ty, found: Ty) -> Unified {
        self.unify_parts(expected, found, &mut Compared::default())
    }

    /// `find`, with path compression.
    pub(super) fn shorten(&mut self, mut ty: Ty) -> Ty {
        let root = self.find(ty);
        while let Node::Link(next) = &mut self.entries[ty].node {
            ty = std::mem::replace(next, root);
        }
        root
    }

    fn unify_parts(&mut self, left: Ty, right: Ty, compared: &mut Compared) -> Unified {
        let (left, right) = (self.shorten(left), self.shorten(right));
        let (a, b) = (self.resolve(left), self.resolve(right));
        if a == b {
            return Ok(());
        }
        let different = Clash::Different(left, right);
        let is_flexible = |kind: Kind| !matches!(kind.range, Range::Rigid(..));
        match (self.node(a), self.node(b)) {
            // The newer variable points to the older, which keeps chains short.
            (Node::Var(x), Node::Var(y)) if is_flexible(x) && is_flexible(y) => {
                let (older, newer) = if a.0 < b.0 { ((a, x), (b, y)) } else { ((b, y), (a, x)) };
                self.merge(older, newer, different, compared)
            }
            (Node::Var(kind), _) if is_flexible(kind) => self.solve(a, kind, right, different, compared),
            (_, Node::Var(kind)) if is_flexible(kind) => self.solve(b, kind, left, different, compared),
            (Node::Error, _) | (_, Node::Error) => {
                self.poison(a);
                self.poison(b);
                Ok(())
            }
            (Node::Param { index: i, .. }, Node::Param { index: j, .. }) if i == j => Ok(()),
            (Node::App(f, xs), Node::App(g, ys)) if f == g => {
                compared.count += 1;
                if compared.count > PAIRS_BEFORE_MEMO && !compared.pairs.insert((a, b)) {
                    return Ok(());
                }
                xs.positions()
                    .zip(ys.positions())
                    .try_for_each(|(x, y)| self.unify_parts(self.parts[x], self.parts[y], compared))
            }
            _ => Err(different),
        }
    }

    /// Excuses the flexible records in a type that has met an error, which may have hidden their labels.
    pub fn poison(&mut self, ty: Ty) {
        for part in self.nodes(ty) {
            if let Node::Var(Kind { range: Range::Fields(.., spine), .. }) = self.node(part) {
                self.abandon_spine(spine);
            }
        }
    }

    /// Makes the variable `var` stand for `ty`, which is not a flexible variable.
    fn solve(&mut self, var: Ty, kind: Kind, ty: Ty, different: Clash, compared: &mut Compared) -> Unified {
        self.confine(ty, var)?;
        match (kind.range, self.view(ty)) {
            (Range::Any, _) => {}
            (_, Node::Error) => self.poison(var),
            (Range::Class(class), Node::App(Head::Con(Tycon::VECTOR), args))
                if !class.elements().is_empty() =>
            {
                let element = self.of_class(class.elements());
                self.unify(element, self.parts(args)[0]).map_err(|_| Clash::NotInClass(ty, class))?;
            }
            (Range::Class(class), _) if self.base_of(ty).is_some_and(|base| class.contains(base)) => {}
            (Range::Class(class), _) => return Err(Clash::NotInClass(ty, class)),
            (Range::Fields(shape, parts, spine), _) if let Some(all) = self.known_shape(ty) => {
                for (index, at) in parts.positions().enumerate() {
                    let label = self.labels(shape)[index];
                    let Some(field) = self.field(ty, label) else {
                        self.abandon_spine(spine);
                        return Err(Clash::NoField(ty, label));
                    };
                    self.unify_parts(self.parts[at], field, compared)?;
                }
                self.close_spine(spine, all)?;
            }
            _ => return Err(different),
        }
        if kind.equality {
            self.require_equality(ty)?;
        }
        self.entries[var].node = Node::Link(ty);
        Ok(())
    }

    fn merge(
        &mut self,
        (kept, x): (Ty, Kind),
        (gone, y): (Ty, Kind),
        different: Clash,
        compared: &mut Compared,
    ) -> Unified {
        self.confine(kept, gone)?;
        self.confine(gone, kept)?;
        let range = match (x.range, y.range) {
            (Range::Any, range) | (range, Range::Any) => range,
            (Range::Class(a), Range::Class(b)) if !a.meet(b).is_empty() => Range::Class(a.meet(b)),
            (Range::Fields(..), Range::Fields(shape, parts, _)) => {
                for (index, at) in parts.positions().enumerate() {
                    if let Some(field) = self.field(kept, self.labels(shape)[index]) {
                        self.unify_parts(field, self.parts[at], compared)?;
                    }
                }
                self.merge_fields(x.range, y.range)?
            }
            _ => return Err(different),
        };
        self.entries[gone].node = Node::Link(kept);
        self.set_kind(kept, Kind { equality: false, range });
        if x.equality || y.equality { self.require_equality(kept) } else { Ok(()) }
    }

    fn set_kind(&mut self, var: Ty, kind: Kind) {
        let only = if let Range::Class(class) = kind.range { class.only_member() } else { None };
        self.entries[var].node = only.map_or(Node::Var(kind), |base| Node::Link(self.base_type(base)));
    }

    /// The occurs check, which also brings `ty` within the variable's bounds.
    pub(super) fn confine(&mut self, ty: Ty, var: Ty) -> Unified {
        let Entry { level, horizon, .. } = self.entries[var];
        self.traversal += 1;
        self.lower(ty, Some(var), level, horizon)
    }

    /// Keeps the type's variables from being generalised at the current level.
    pub fn keep_monomorphic(&mut self, ty: Ty) {
        self.traversal += 1;
        // With no variable to look for and no horizon, only a parameter could fail, and there is none.
        let _ = self.lower(ty, None, self.level, u32::MAX);
    }

    /// Requires that the type has no name made at or after `horizon`, now or later.
    pub fn keep_older_than(&mut self, ty: Ty, horizon: u32) -> Unified {
        self.traversal += 1;
        self.lower(ty, None, GENERIC, horizon)
    }

    fn lower(&mut self, ty: Ty, var: Option<Ty>, level: Level, horizon: u32) -> Unified {
        let ty = self.shorten(ty);
        if Some(ty) == var {
            return Err(Clash::Circular);
        }
        let entry = self.entries[ty];
        if (entry.level < level && entry.horizon <= horizon) || !self.first_visit(ty) {
            return Ok(());
        }
        match entry.node {
            Node::Param { .. } if level < MATCHING => return Err(Clash::NotPolymorphic),
            // A specification with record kinds has these for its parameters.
            Node::Var(Kind { range: Range::Rigid(..), .. }) if entry.level == GENERIC => {
                return if level < MATCHING { Err(Clash::NotPolymorphic) } else { Ok(()) };
            }
            Node::App(Head::Con(tycon), _) if tycon.index() >= horizon as usize => {
                return Err(Clash::Escapes(tycon));
            }
            _ => {}
        }
        entry.node.parts().positions().try_for_each(|at| self.lower(self.parts[at], var, level, horizon))?;
        match entry.node {
            Node::App(head, parts) => self.tighten(ty, head, parts),
            Node::Var(_) => {
                self.entries[ty].level = entry.level.min(level);
                self.entries[ty].horizon = entry.horizon.min(horizon);
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn require_equality(&mut self, ty: Ty) -> Unified {
        self.traversal += 1;
        self.equality(ty, false)
    }

    /// Whether a type function gives a type that admits equality whenever its arguments do.
    pub fn admits_equality(&mut self, body: Ty) -> bool {
        self.traversal += 1;
        self.equality(body, true).is_ok()
    }

    /// Lets a sealed `eqtype` admit equality whatever its arguments, if what it hides does. No signature can
    /// say so, but the Basis Library asks it of `Array2.array`.
    pub fn keep_reference_equality(&mut self, sealed: Ty) {
        if let Node::App(Head::Con(tycon), _) = self.node(sealed)
            && let TyconInfo {
                arity: 1..,
                equality: Equality::Structural,
                definition: Definition::Opaque(hidden),
                ..
            } = self.tycons[tycon]
            && self.require_equality(hidden).is_ok()
        {
            self.tycons[tycon].equality = Equality::Always;
        }
    }

    fn equality(&mut self, written: Ty, assume_params: bool) -> Unified {
        let ty = self.resolve(written);
        if !self.first_visit(ty) {
            return Ok(());
        }
        let refusal = Err(Clash::NoEquality(written));
        let node = self.node(ty);
        match node {
            Node::Param { equality: false, .. } if !assume_params => return refusal,
            Node::Var(Kind { equality: false, range }) => {
                let range = match range {
                    Range::Rigid(..) => return refusal,
                    Range::Class(class) if class.admitting_equality().is_empty() => return refusal,
                    Range::Class(class) => Range::Class(class.admitting_equality()),
                    Range::Any | Range::Fields(..) => range,
                };
                self.set_kind(ty, Kind { equality: true, range });
            }
            Node::App(Head::Arrow, _) => return refusal,
            Node::App(Head::Con(tycon), args) => match self.tycons[tycon] {
                TyconInfo { definition: Definition::Realised(body), .. } => {
                    let expansion = self.apply(body, &self.owned_parts(args));
                    self.traversal += 1;
                    return self.equality(expansion, assume_params);
                }
                TyconInfo { equality: Equality::Never, .. } => return refusal,
                TyconInfo { equality: Equality::Always, .. } => return Ok(()),
                TyconInfo { equality: Equality::Structural, .. } => {}
            },
            _ => {}
        }
        node.parts().positions().try_for_each(|at| self.equality(self.parts[at], assume_params))
    }
}
