//! The items of one line: types, terms, views and globals.

use super::{Parser, look_up};
use crate::text::cursor::{Cursor, Outcome, number};
use crate::*;

impl Parser {
    pub(super) fn type_definition(&mut self, line: &mut Cursor) -> Outcome<()> {
        let (own_name, ty) = ({ *line }.word()?, self.ty(line)?);
        line.expect("=")?;
        let product = |name: &str, fields, mutable| {
            let constructors = vec![Constructor { name: name.into(), fields }];
            TypeDef::Data(Data { name: name.into(), constructors, mutable })
        };
        let def = if line.0.contains('{') {
            return self.datatype(own_name, line).map(|data| *self.parsed.program.types.redefine(ty) = data);
        } else if line.peek() == Some('(') {
            product("tuple", self.types(line)?, false)
        } else if line.eat("[") {
            TypeDef::Sequence(line.list("]", |line| self.ty(line))?)
        } else if line.0.contains("->") {
            let param = self.ty(line)?;
            line.expect("->")?;
            TypeDef::Closure(param, self.ty(line)?)
        } else {
            match line.word()? {
                "ref" => product("ref", self.types(line)?, true),
                "word" => TypeDef::Generic(Generic::Word(self.term(line)?)),
                "vector" => TypeDef::Vector,
                "dynamic" => TypeDef::Generic(Generic::Dynamic),
                "descriptor" => TypeDef::Generic(Generic::Descriptor),
                other => return Err(format!("no type starts with `{other}`")),
            }
        };
        self.parsed.program.types.define_structural(ty, def);
        Ok(())
    }

    fn datatype(&self, own_name: &str, line: &mut Cursor) -> Outcome<TypeDef> {
        let name = if line.peek() == Some('{') { own_name } else { line.name() };
        line.expect("{")?;
        let mut constructors = Vec::new();
        while !line.eat("}") {
            if !constructors.is_empty() {
                line.expect("|")?;
            }
            constructors.push(Constructor { name: line.name().into(), fields: self.types(line)? });
        }
        Ok(TypeDef::Data(Data { name: name.into(), constructors, mutable: line.eat_word("mutable") }))
    }

    pub(super) fn term_definition(&mut self, line: &mut Cursor) -> Outcome<()> {
        let term = self.term(line)?;
        line.expect("=")?;
        let terms = |line: &mut Cursor| line.in_parentheses(|line| self.term(line));
        self.parsed.program.types.terms[term] = match line.word()? {
            "bits" => TermDef::Bits(line.number()?),
            "natural" => TermDef::Natural(self.ty(line)?),
            "param" => TermDef::Param(line.number()?),
            "apply" => TermDef::Apply(self.term(line)?, terms(line)?),
            "cells" => TermDef::Cells(line.list("", terms)?),
            "frames" => TermDef::Frames,
            "sequence" => TermDef::Sequence,
            "template" => TermDef::Template(line.number()?, self.term(line)?),
            other => return Err(format!("no term starts with `{other}`")),
        };
        Ok(())
    }

    pub(super) fn view_definition(&mut self, line: &mut Cursor) -> Outcome<()> {
        let view = self.view(line)?;
        line.expect("=")?;
        let ty = self.ty(line)?;
        line.expect("parts")?;
        let parts = line.number()?;
        let fields = line.in_parentheses(|line| {
            let (con, field) = line.word()?.split_once('.').ok_or("expected a field, such as `1.0`")?;
            line.expect(":")?;
            let is_partial = self.view(&mut { *line }).is_ok();
            let traced =
                if is_partial { Traced::Partly(self.view(line)?) } else { Traced::Whole(self.ty(line)?) };
            Ok((number(con)?, number(field)?, traced))
        })?;
        self.parsed.program.types.views[view] = ViewDef { ty, parts, fields };
        Ok(())
    }

    pub(super) fn global_definition(&mut self, line: &mut Cursor) -> Outcome<()> {
        let global = look_up(&self.parsed.globals, "global", line)?;
        // The name from the source may have colons of its own.
        let (name, rest) = line.0.rsplit_once(": ").ok_or_else(|| line.expected("`: TYPE`"))?;
        *line = Cursor(rest);
        let ty = self.ty(line)?;
        let view = line.eat_word("as").then(|| self.view(line)).transpose()?;
        let data = &mut self.parsed.program.globals[global];
        (data.ty, data.view, data.of_library) = (ty, view, line.eat_word("of_library"));
        if !name.trim().is_empty() {
            data.name = name.trim().into();
        }
        Ok(())
    }
}
