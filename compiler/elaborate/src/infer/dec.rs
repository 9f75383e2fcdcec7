//! Declarations (rules 15 to 24, 30 and 31), and those that only the library may use.

use crate::codes;
use crate::elaborator::Elaborator;
use crate::env::{Status, Value};
use crate::mismatch::Reason;
use crate::tree::{Dec, Overload, Pat, Tag, Target};
use crate::types::{Class, Ty};
use bareml_syntax::Diagnostic;
use bareml_syntax::ast::{self, ExnBind, Hook, Ident, LongIdent};

impl<'a> Elaborator<'a> {
    pub fn decs(&mut self, decs: &'a [ast::Dec]) {
        decs.iter().for_each(|dec| self.dec(dec));
    }

    pub fn dec(&mut self, dec: &'a ast::Dec) {
        match dec {
            ast::Dec::Val { tyvars, .. } | ast::Dec::Fun { tyvars, .. } => self.value_dec(dec, tyvars),
            ast::Dec::Do(exp) => self.expression_dec(exp, None),
            ast::Dec::Type(binds) => self.abbreviations(binds),
            ast::Dec::Datatype(datatypes) => {
                let declared = self.datatypes(datatypes);
                self.bind_datatypes(&declared);
            }
            ast::Dec::Replicate(name, original) => {
                let ty = self.replicated(*name, original);
                self.bind_type(name.name, ty);
            }
            ast::Dec::Abstype(datatypes, decs) => self.abstype(datatypes, decs),
            ast::Dec::Exception(binds) => {
                let values: Vec<_> = binds.iter().map(|bind| self.exception(bind)).collect();
                values.into_iter().for_each(|(name, value)| self.bind_value(name.name, value));
            }
            // Rule 21.
            ast::Dec::Local(hidden, shown) => self.local(|this| this.decs(hidden), |this| this.decs(shown)),
            // Rule 22.
            ast::Dec::Open(names) => {
                let envs: Vec<_> = names.iter().map(|name| self.lookup_structure(name)).collect();
                envs.into_iter().for_each(|env| self.scope.open(self.without_yielding_members(env)));
            }
            ast::Dec::Overload { name, ty, instances } => self.overload(*name, ty, instances),
            ast::Dec::Hook(hook, name) => self.hook(*hook, name),
            ast::Dec::Abstract(names) => names.iter().for_each(|name| self.withhold_equality(name)),
        }
    }

    pub fn local(&mut self, hidden: impl FnOnce(&mut Self), shown: impl FnOnce(&mut Self)) {
        let start = self.scope.mark();
        hidden(self);
        let end = self.scope.mark();
        shown(self);
        self.scope.hide(start, end);
    }

    /// The exception, with no identity yet, and its argument type.
    pub fn exception_description(&mut self, bind: &ast::ConBind) -> (Value, Option<Ty>) {
        let arg = bind.arg.as_ref().map(|arg| self.ty(arg));
        let scheme = arg.map_or(Ty::EXN, |arg| self.types.arrow(arg, Ty::EXN));
        (Value::without_target(scheme, Status::Exception, bind.name.span), arg)
    }

    fn exception(&mut self, bind: &ExnBind) -> (Ident, Value) {
        match bind {
            // Rule 30.
            ExnBind::New(bind) => {
                let (value, arg) = self.exception_description(bind);
                let exn = self.tree.exceptions.push((bind.name.name, arg));
                self.emit(vec![Dec::Exception(exn)], false);
                (bind.name, Value { target: Target::Tag(Tag::Exn(exn)), ..value })
            }
            // Rule 31.
            ExnBind::Alias(name, original) => {
                match self.lookup_value(original) {
                    Some(value) if value.status == Status::Exception => {
                        return (*name, Value { span: name.span, ..value });
                    }
                    Some(_) => {
                        let message = format!("`{original}` is not an exception");
                        self.report(Diagnostic::error(codes::NOT_A_CONSTRUCTOR, original.span, message));
                    }
                    None => {}
                }
                (*name, Value::without_target(Ty::ERROR, Status::Exception, name.span))
            }
        }
    }

    fn overload(&mut self, name: Ident, ty: &ast::Ty, listed: &[LongIdent]) {
        let scheme = self.closed_scheme(ty);
        let mut overload = Overload { class: Class::default(), instances: Vec::new() };
        for instance in listed {
            let Some(value) = self.lookup_value(instance) else { continue };
            // Listing an overloaded name extends it.
            if let Target::Overload(earlier) = value.target {
                let earlier = &self.tree.overloads[earlier];
                overload.class = overload.class.join(earlier.class);
                overload.instances.extend(&earlier.instances);
                continue;
            }
            let operand = self.types.fresh();
            let found = self.types.instantiate(value.scheme);
            let fits = scheme.arity == 1 && {
                let expected = self.types.apply(scheme.body, &[operand]);
                self.types.unify(expected, found).is_ok()
            };
            match self.types.base_of(operand).filter(|_| fits) {
                Some(base) => {
                    overload.class = overload.class.with(base);
                    overload.instances.push((base, value.target));
                }
                None => {
                    let message = format!("`{instance}` is not `{name}` at a primitive type");
                    let found = format!("has type `{}`", self.namer().show(found));
                    self.report(Diagnostic::error(codes::BAD_PRIMITIVE, instance.span, message).here(found));
                }
            }
        }
        let (scheme, target) = match overload.class.is_empty() {
            true => (Ty::ERROR, Target::Unknown),
            false => (scheme.body, Target::Overload(self.tree.overloads.push(overload))),
        };
        self.bind_value(name.name, Value { scheme, status: Status::Variable, target, span: name.span });
    }

    fn hook(&mut self, hook: Hook, name: &LongIdent) {
        let value = self.name(name);
        // The others are called only by programs that need them, and Core's checker sees those calls.
        let is_always_called = matches!(hook, Hook::Exit | Hook::Uncaught);
        if is_always_called {
            let expected = self.types.arrow(if hook == Hook::Exit { Ty::UNIT } else { Ty::EXN }, Ty::UNIT);
            self.expect(value, expected, Reason::new("the hook has the wrong type"));
        }
        let var = self.tree.vars.push((self.path, name.name));
        let pat = self.tree.pats.push(Pat::Var(var));
        self.emit(
            vec![Dec::Val { tyvars: Vec::new(), pat, value, vars: vec![var], span: name.span }],
            is_always_called,
        );
        *match hook {
            Hook::Exit => &mut self.tree.on_exit,
            Hook::Uncaught => &mut self.tree.on_uncaught,
            Hook::Register => &mut self.tree.register,
            Hook::Serve => &mut self.tree.serve,
        } = Some(var);
    }
}
