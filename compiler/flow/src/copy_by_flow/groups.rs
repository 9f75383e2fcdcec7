//! Chooses and writes the copies of one declaration of functions.
//!
//! A use from outside chooses a copy of the whole declaration. A recursive use chooses a copy of one
//! function within that, so `fun loop (f, g) = ... loop (g, f)` becomes two functions that call each other.

use super::budget::SMALL;
use super::heat::Heat;
use super::sets::{Context, Passed};
use super::{Copier, Meaning};
use bareml_core::{Dec, Expr, ExprKind, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A function that is not small gets no more copies than this.
const MOST_LARGE_COPIES: usize = 8;
/// How many copies of one function its recursive uses may ask for.
const MOST_RECURSIVE_COPIES: usize = 6;

/// The sets passed to each curried parameter. It is empty if none is known.
type Key = Rc<[Passed]>;

struct FunctionCopy {
    member: usize,
    key: Key,
    name: Var,
    context: Context,
}

struct GroupCopy {
    context: Context,
    /// The newest context when this copy was asked for. Any later one may belong to the copy's own recursion.
    newest_context: Context,
    /// Of the hottest use from outside.
    heat: Heat,
    functions: Vec<FunctionCopy>,
    /// The positions in `functions` of each member's copies.
    by_member: FxHashMap<usize, Vec<usize>>,
}

pub struct Group<'m> {
    members: Vec<(Var, &'m Expr)>,
    may_copy: bool,
    /// Its size, once that is needed, and how many copies it may have.
    allowance: Option<(usize, usize)>,
    /// The sizes of the members that recursive uses have asked to copy.
    sizes: FxHashMap<usize, usize>,
    context: Context,
    copies: Vec<GroupCopy>,
    /// The uses that pass nothing known share the copy under `None`, whichever member they name.
    by_key: FxHashMap<Option<(usize, Key)>, usize>,
    /// The copy of the group, and of the function in it, that is being written.
    writing: Option<(usize, usize)>,
}

/// The size of a group, and how many copies it may have. If its functions pass each other new lambdas, as
/// continuations, several functions would still meet at the calls in every copy. That would not repay copying a
/// large group, so it gets just one.
fn allowance(members: &[(Var, &Expr)]) -> (usize, usize) {
    fn builds_continuation(expr: &Expr, names: &FxHashSet<Var>) -> bool {
        let is_lambda = |expr: &Expr| matches!(expr.kind, ExprKind::Lambda(..));
        let holds_lambda = |arg: &Expr| {
            is_lambda(arg) || matches!(&arg.kind, ExprKind::Record(fields) if fields.iter().any(is_lambda))
        };
        let (head, args) = expr.split_applications();
        let mut found = matches!(head.kind, ExprKind::Var(var, _) if names.contains(&var))
            && args.into_iter().any(holds_lambda);
        expr.for_each_child(|child| found = found || builds_continuation(child, names));
        found
    }
    let names = members.iter().map(|member| member.0).collect();
    match members.iter().map(|member| member.1.size()).sum() {
        size @ ..=SMALL => (size, usize::MAX),
        size if members.iter().any(|member| builds_continuation(member.1, &names)) => (size, 1),
        size => (size, MOST_LARGE_COPIES),
    }
}

impl<'m> Copier<'_, 'm> {
    pub(super) fn open_group(&mut self, dec: &'m Dec) {
        let members = dec.members();
        for (member, &(var, _)) in members.iter().enumerate() {
            self.meanings[var] = Meaning::Member { group: self.open.len(), member };
        }
        let (allowance, sizes, copies, by_key, writing) = Default::default();
        let (may_copy, context) = (self.copies_polymorphic || dec.tyvars().is_empty(), self.context);
        self.open.push(Group { members, may_copy, allowance, sizes, context, copies, by_key, writing });
    }

    fn new_context(&mut self) -> Context {
        self.context_count += 1;
        self.context_count
    }

    fn key(&mut self, args: &[Passed]) -> Key {
        let mut key: Vec<Passed> = args.iter().map(|arg| self.sets.resolve(arg)).collect();
        key.truncate(key.iter().rposition(|passed| *passed != Passed::Unknown).map_or(0, |last| last + 1));
        key.into()
    }

    pub(super) fn request_member(&mut self, group: usize, member: usize, args: &[Passed]) -> Var {
        // Where nothing is known of the arguments, all uses share one copy.
        let key = if self.open[group].may_copy { self.key(args) } else { Key::default() };
        let writing = self.open[group].writing;
        let copy = writing.map_or_else(|| self.copy_of_group(group, member, &key), |(copy, _)| copy);
        if writing.is_none() {
            let heat = &mut self.open[group].copies[copy].heat;
            *heat = self.heat.max(*heat);
        }
        let GroupCopy { functions, by_member, context, .. } = &self.open[group].copies[copy];
        let known = by_member.get(&member).map_or(&[][..], Vec::as_slice);
        let mut context = *context;
        if let Some(&first) = known.first() {
            if let Some(&same) = known.iter().find(|&&index| functions[index].key == key) {
                return functions[same].name;
            }
            let current = writing.map(|(_, current)| current).filter(|current| known.contains(current));
            let shared = functions[current.unwrap_or(first)].name;
            if known.len() == MOST_RECURSIVE_COPIES || !self.is_worth_recursive_copy(group, member, &key) {
                return shared;
            }
            let Group { members, sizes, .. } = &mut self.open[group];
            if !self.budget.spend(*sizes.entry(member).or_insert_with(|| members[member].1.size()), self.heat)
            {
                return shared;
            }
            context = self.new_context();
        }
        let name = self.fresh(self.open[group].members[member].0);
        self.contexts[name] = Some(context);
        let copy = &mut self.open[group].copies[copy];
        copy.by_member.entry(member).or_default().push(copy.functions.len());
        copy.functions.push(FunctionCopy { member, key, name, context });
        name
    }

    fn copy_of_group(&mut self, group: usize, member: usize, key: &Key) -> usize {
        let (key, data) = ((!key.is_empty()).then(|| (member, key.clone())), &mut self.open[group]);
        if let Some(&known) = data.by_key.get(&key) {
            return known;
        }
        let mut context = data.context;
        if !data.copies.is_empty() {
            let (size, most_copies) = *data.allowance.get_or_insert_with(|| allowance(&data.members));
            // A function that loops calls what it is passed many times for each use.
            let heat = self.heat + Heat::from(self.loops.has_loop(data.members[member].0));
            if data.copies.len() >= most_copies || !self.budget.spend(size, heat) {
                return data.by_key.get(&None).copied().unwrap_or(0);
            }
            context = self.new_context();
        }
        let ((functions, by_member), data) = (Default::default(), &mut self.open[group]);
        data.by_key.insert(key, data.copies.len());
        data.copies.push(GroupCopy {
            context,
            newest_context: self.context_count,
            heat: 0,
            functions,
            by_member,
        });
        data.copies.len() - 1
    }

    /// A closure that the recursion itself builds, as a continuation is, would be a new function in every copy
    /// and ask for yet another, which only unrolls the recursion. So a recursive use gets a copy only if each
    /// set that it passes is a single function from outside the recursion.
    fn is_worth_recursive_copy(&self, group: usize, member: usize, key: &Key) -> bool {
        let Group { members, copies, writing: Some((copy, current)), .. } = &self.open[group] else {
            return false;
        };
        let copy = &copies[*copy];
        let caller = &copy.functions[*current];
        let is_inside = |source, member: usize| self.sets.flow.model.is_inside(source, members[member].1);
        let is_fixed = |functions: &[_]| {
            matches!(*functions, [(source, context)]
                if (context <= copy.newest_context || context == caller.context)
                    && !is_inside(source, member)
                    && (caller.key.is_empty() || !is_inside(source, caller.member)))
        };
        !key.is_empty() && key.iter().all(|passed| passed.all_sets(&is_fixed))
    }

    /// Writes the copies of `dec`, which is the last open group.
    pub(super) fn close_group(&mut self, dec: &Dec, written: &mut Vec<Dec>) {
        let (group, outer) = (self.open.len() - 1, (self.context, self.heat));
        let is_loop = self.open[group].members.iter().any(|member| self.loops.is_recursive(member.0));
        for copy in 0..self.open[group].copies.len() {
            self.heat = self.open[group].copies[copy].heat + Heat::from(is_loop);
            let mut functions = Vec::new();
            while let Some(function) = self.open[group].copies[copy].functions.get(functions.len()) {
                let (member, key, name) = (function.member, function.key.clone(), function.name);
                self.context = function.context;
                self.open[group].writing = Some((copy, functions.len()));
                functions.push((member, name, self.function(self.open[group].members[member].1, &key)));
            }
            functions.sort_by_key(|function| function.0);
            let functions = functions.into_iter().map(|(_, name, lambda)| (name, lambda));
            match dec {
                Dec::Val { tyvars, droppable, .. } => written.extend(functions.map(|(var, value)| {
                    Dec::Val { var, tyvars: tyvars.clone(), value, droppable: *droppable }
                })),
                Dec::Fun { tyvars, .. } => {
                    written.push(Dec::Fun { tyvars: tyvars.clone(), functions: functions.collect() })
                }
                Dec::Exception(_) => unreachable!("an exception is not a group"),
            }
        }
        (self.context, self.heat) = outer;
        self.open.pop();
    }
}
