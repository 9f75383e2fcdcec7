//! Signature matching (sections 5.3 to 5.6): instantiation, then enrichment.

use super::origin::for_each_flexible;
use super::realise::{Realisation, TyconMap, Unmapped};
use crate::codes;
use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Key, Signature, Status, TyStr, Value};
use crate::lookup::similar_name;
use crate::tree::Target;
use crate::types::{Clash, Equality, MATCHING, Ty, Types, underlined};
use bareml_syntax::ast::Sealing;
use bareml_syntax::{Diagnostic, Span, Symbol};
use rustc_hash::FxHashMap;
use std::rc::Rc;

struct Matcher<'e, 'a> {
    elaborator: &'e mut Elaborator<'a>,
    /// Gives the flexible names the structure's types.
    actual: Realisation<'a>,
    /// Gives them the new names that the result has, if it is opaque.
    opaque: Option<Realisation<'a>>,
    subject: Span,
    path: Vec<Symbol>,
    /// The result for each pair of specification and structure, since both are graphs.
    matched: FxHashMap<[*const Env<'a>; 2], Rc<Env<'a>>>,
}

impl<'a> Elaborator<'a> {
    /// The structure as the signature shows it, and what the flexible names stand for.
    pub fn ascribe(
        &mut self,
        env: &Rc<Env<'a>>,
        signature: &Signature<'a>,
        sealing: Sealing,
        subject: Span,
    ) -> (Rc<Env<'a>>, Realisation<'a>) {
        let bound = signature.flexible.clone();
        let mut actual = Realisation::new(bound.clone(), Unmapped::Missing);
        if !bound.is_empty() {
            instantiate(&self.types, signature, env, &mut actual.map);
        }
        let opaque = (sealing == Sealing::Opaque)
            .then(|| Realisation::new(bound, Unmapped::Opaque(self.path, actual.map.clone())));
        let level = std::mem::replace(&mut self.types.level, MATCHING);
        let mut matcher = Matcher {
            elaborator: self,
            actual,
            opaque,
            subject,
            path: Vec::new(),
            matched: FxHashMap::default(),
        };
        let result = (matcher.env(&signature.env, env), matcher.actual);
        if let Some(opaque) = matcher.opaque.filter(|_| self.in_library()) {
            opaque.map.values().for_each(|&body| self.types.keep_reference_equality(body));
        }
        self.types.level = level;
        result
    }
}

/// Maps each flexible name to the type that the structure has where the name is first specified.
fn instantiate(types: &Types, signature: &Signature, found: &Env, map: &mut TyconMap) {
    for_each_flexible(signature, types, |tycon, route| {
        let (mut env, mut body) = (found, Ty::ERROR);
        for (_, key) in route {
            match env.items.get(key) {
                Some(Item::Structure(inner)) => env = inner,
                Some(Item::Type(ty)) if ty.function.arity == types.tycons[tycon].arity => {
                    body = ty.function.body
                }
                _ => break,
            }
        }
        map.insert(tycon, body);
    });
}

fn needs_equality(types: &Types, spec: &TyStr) -> bool {
    types.as_name(spec.function).is_some_and(|tycon| types.tycons[tycon].equality != Equality::Never)
}

impl<'a> Matcher<'_, 'a> {
    fn qualified(&self, name: Symbol) -> String {
        self.path.iter().rfold(name.to_string(), |name, structure| format!("{structure}.{name}"))
    }

    /// A specified type as the result has it.
    fn visible(&mut self, ty: Ty) -> Ty {
        self.opaque.as_mut().unwrap_or(&mut self.actual).ty(&mut self.elaborator.types, ty)
    }

    fn env(&mut self, specified: &Rc<Env<'a>>, found: &Rc<Env<'a>>) -> Rc<Env<'a>> {
        let pair = [specified, found].map(Rc::as_ptr);
        if let Some(done) = self.matched.get(&pair) {
            return done.clone();
        }
        let result = if self.is_already_ascribed(specified, found) {
            found.clone()
        } else {
            self.components(specified, found)
        };
        self.matched.insert(pair, result.clone());
        self.actual.envs.insert(pair[0], result.clone());
        result
    }

    /// Whether the structure has come through the same signature before, with the types that it would get now.
    fn is_already_ascribed(&mut self, specified: &Env<'a>, found: &Env<'a>) -> bool {
        let (Some(origin), Some(other)) = (&specified.origin, &found.origin) else { return false };
        Rc::ptr_eq(origin, other)
            && origin.types(specified).zip(origin.types(found)).all(|(spec, found)| {
                let (visible, body) = (self.visible(spec.function.body), found.function.body);
                let types = &mut self.elaborator.types;
                types.unify(visible, body).is_ok()
                    && (!needs_equality(types, spec) || types.admits_equality(body))
            })
    }

    fn components(&mut self, specified: &Env<'a>, found: &Env<'a>) -> Rc<Env<'a>> {
        let mut result = specified.clone();
        // A datatype's fault shows in its constructors too.
        let faults = self.elaborator.faults;
        for (&key, item) in result.items.iter_mut().filter(|(_, item)| !matches!(item, Item::Value(_))) {
            self.item(key, item, found);
        }
        let types_match = self.elaborator.faults == faults;
        for (&key, item) in &mut result.items {
            match item {
                Item::Value(value) if value.status == Status::Constructor && !types_match => {
                    value.scheme = self.visible(value.scheme)
                }
                Item::Value(_) => self.item(key, item, found),
                _ => {}
            }
        }
        Rc::new(result)
    }

    /// Checks one specification, and turns it into the result's component.
    fn item(&mut self, key: Key, item: &mut Item<'a>, within: &Env<'a>) {
        let (name, found) = (key.1, within.items.get(&key));
        if found.is_none() {
            self.missing(key, item, within);
        }
        match item {
            Item::Value(spec) => {
                if let Some(Item::Value(found)) = found {
                    spec.target = self.value(name, *spec, *found);
                }
                spec.scheme = self.visible(spec.scheme);
            }
            Item::Type(spec) => {
                let targets =
                    if let Some(Item::Type(found)) = found { self.ty(name, spec, found) } else { None };
                spec.function.body = self.visible(spec.function.body);
                if let Some(constructors) = &mut spec.constructors {
                    let visible = constructors.iter().enumerate().map(|(index, &(name, value))| {
                        let target = targets.as_ref().map_or(value.target, |targets| targets[index]);
                        (name, Value { scheme: self.visible(value.scheme), target, ..value })
                    });
                    *constructors = visible.collect();
                }
            }
            Item::Structure(spec) => {
                self.path.push(name);
                *spec = if let Some(Item::Structure(found)) = found {
                    self.env(spec, found)
                } else {
                    self.components(spec, &Env::unknown())
                };
                self.path.pop();
            }
            Item::Signature(_) | Item::Functor(_) => {}
        }
    }

    fn missing(&mut self, key: Key, spec: &Item, within: &Env) {
        if within.incomplete {
            self.elaborator.faults += 1;
            return;
        }
        let message = format!(
            "the structure lacks {} `{}`, which the signature requires",
            key.0.noun(),
            self.qualified(key.1)
        );
        let mut error = Diagnostic::error(codes::MISSING_COMPONENT, self.subject, message);
        if let Item::Value(Value { span, .. }) | Item::Type(TyStr { span, .. }) = spec {
            error = error.label(*span, "specified here");
        }
        error.hints.extend(similar_name(within, key).map(|name| format!("it has `{name}`")));
        self.elaborator.report(error);
    }

    /// An error that shows both sides.
    fn mismatch(
        &self,
        code: &'static str,
        message: String,
        spans: (Span, Span),
        shown: &(String, String),
    ) -> Diagnostic {
        (Diagnostic::error(code, self.subject, message)
            .here("matched against a signature here")
            .label(spans.0, "specified here")
            .label(spans.1, "declared here"))
        .note(underlined(&format!("signature: {}", shown.0)))
        .note(underlined(&format!("structure: {}", shown.1)))
    }

    /// Section 5.5: the value must be at least as polymorphic as specified, and of the same status unless
    /// a plain value is asked for.
    fn value(&mut self, name: Symbol, spec: Value, found: Value) -> Target {
        let Elaborator { types, tree, .. } = &mut *self.elaborator;
        let expected = self.actual.ty(types, spec.scheme);
        let (outcome, target) = match found.target {
            _ if expected == found.scheme => (Ok(()), found.target),
            Target::Overload(overload) => {
                let operand = types.of_class(tree.overloads[overload].class);
                let instance = types.apply(found.scheme, &[operand]);
                (types.unify(expected, instance), tree.instance(overload, types.base_of(operand)))
            }
            target => {
                let instance = types.instantiate(found.scheme);
                (types.unify(expected, instance), target)
            }
        };
        if outcome.is_ok() && (spec.status == Status::Variable || spec.status == found.status) {
            return target;
        }
        self.report_value(name, Value { scheme: expected, ..spec }, found, outcome.err());
        spec.target
    }

    fn report_value(&mut self, name: Symbol, spec: Value, found: Value, clash: Option<Clash>) {
        self.elaborator.types.poison(found.scheme);
        let elaborator = &*self.elaborator;
        let mut namer = elaborator.namer();
        let difference = elaborator.types.difference(spec.scheme, found.scheme);
        let mut describe = |value: &Value| {
            namer.forget_variables();
            if let Some(difference) = difference.as_ref().filter(|_| value.status == Status::Variable) {
                namer.mark(&difference.route);
            }
            elaborator.describe_value(name, value, &mut namer)
        };
        let declared = describe(&found);
        let shown = (describe(&spec), declared);
        let message = format!("`{}` does not match its specification", self.qualified(name));
        let mut error = self.mismatch(codes::VALUE_MISMATCH, message, (spec.span, found.span), &shown);
        if let Some(clash) = clash {
            error = elaborator.explain(error, clash, &mut namer, difference.as_ref());
        }
        self.elaborator.report(error);
    }

    /// Checks a type structure. For a datatype that fits, gives its constructors in the specification's order.
    fn ty(&mut self, name: Symbol, spec: &TyStr, found: &TyStr) -> Option<Vec<Target>> {
        let types = &mut self.elaborator.types;
        let needs_equality = needs_equality(types, spec);
        let expected = self.actual.function(types, spec.function);
        let mut shown = spec.clone();
        let fault = if found.function.body == Ty::ERROR {
            return None;
        } else if expected.arity != found.function.arity {
            "the numbers of type parameters differ".into()
        } else if types.unify(expected.body, found.function.body).is_err() {
            shown = TyStr { function: expected, constructors: None, span: Span::NONE };
            "the definitions differ".into()
        } else {
            match self.constructors(spec, found) {
                Ok(targets)
                    if !needs_equality || self.elaborator.types.admits_equality(found.function.body) =>
                {
                    return targets;
                }
                Ok(_) => "it does not admit equality".into(),
                Err(fault) => fault,
            }
        };
        let elaborator = &*self.elaborator;
        let mut namer = elaborator.namer();
        let shown = (
            elaborator.describe_type(name, &shown, &mut namer),
            elaborator.describe_type(name, found, &mut elaborator.namer()),
        );
        let message = format!("type `{}` does not match its specification: {fault}", self.qualified(name));
        let error = self.mismatch(codes::TYPE_MISMATCH, message, (spec.span, found.span), &shown);
        self.elaborator.report(error);
        None
    }

    fn constructors(&mut self, spec: &TyStr, found: &TyStr) -> Result<Option<Vec<Target>>, String> {
        let Some(specified) = &spec.constructors else { return Ok(None) };
        let Some(declared) = &found.constructors else { return Err("it is not a datatype".into()) };
        let mut unmatched: FxHashMap<_, _> = declared.iter().map(|(name, value)| (*name, value)).collect();
        let mut targets = Vec::with_capacity(specified.len());
        for (name, value) in specified.iter() {
            let actual = unmatched.remove(name).ok_or_else(|| format!("it has no constructor `{name}`"))?;
            let types = &mut self.elaborator.types;
            let expected = self.actual.ty(types, value.scheme);
            types
                .unify(expected, actual.scheme)
                .map_err(|_| format!("constructor `{name}` has a different type"))?;
            targets.push(actual.target);
        }
        match declared.iter().find(|(name, _)| unmatched.contains_key(name)) {
            Some((name, _)) => Err(format!("constructor `{name}` is not specified")),
            None => Ok(Some(targets)),
        }
    }
}
