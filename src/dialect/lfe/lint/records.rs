//! Records and structs: their definitions and their uses.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::linter::{Linter, Place, Region, cited};
use crate::dialect::lfe::forms::Core;
use crate::dialect::lfe::loader;
use crate::machine::Flaw;
use crate::term::{Symbol, Term};

/// A record or a struct.
pub(super) struct Fields<'a> {
    pub(super) name: &'a Term,
    /// How many records are defined before it.
    number: usize,
    by_name: FxHashMap<Symbol, &'a Term>,
}

impl<'a> Linter<'a> {
    fn define_fields(&mut self, name: &'a Term, fields: &'a Term, form: &'a Term) -> Rc<Fields<'a>> {
        let mut by_name = FxHashMap::default();
        self.is_proper(fields, form);
        for field in fields.items() {
            let written = field.car().filter(|_| field.length().is_some_and(|it| it <= 3)).unwrap_or(field);
            match written.as_symbol().map(|symbol| by_name.insert(symbol, written)) {
                None => self.malformed(
                    field,
                    form,
                    "each field is a name, or a list of a name, a default and a type",
                ),
                Some(Some(first)) if !Core::DefineStruct.heads(form) => {
                    self.duplicate(
                        format!("the field {} of {}", cited(written), cited(name)),
                        written,
                        first,
                        form,
                    );
                }
                _ => {}
            }
        }
        Rc::new(Fields { name, number: self.declared.records.len(), by_name })
    }

    pub(super) fn define_record(&mut self, name: &'a Term, fields: &'a Term, form: &'a Term) {
        let Some(symbol) = name.as_symbol() else {
            return self.malformed(name, form, "a record's name is a symbol");
        };
        if let Some(first) = self.declared.records.get(&symbol).map(|it| it.name).filter(|_| self.is_compiled)
        {
            return self.duplicate(format!("the record `{symbol}`"), name, first, form);
        }
        let record = self.define_fields(name, fields, form);
        let (region, what) = (Region::Default(record.number), "a record's default value");
        self.declared.records.insert(symbol, record);
        for field in fields.items() {
            let place =
                Place { region, without_variables: Some(what), ..Place::new(field).unlifted_in(what) };
            self.declared
                .code
                .extend(field.nth(1).filter(|_| self.is_compiled).map(|default| (default, place)));
            self.types(field.nth(2), field);
        }
    }

    pub(super) fn define_struct(&mut self, fields: &'a Term, form: &'a Term) {
        let name = self.declared.name.unwrap_or(form);
        let defined = self.define_fields(name, fields, form);
        if self.declared.own_struct.replace(defined).is_some() {
            self.refuse(Flaw::Duplicate, form, form, "a module can define only one struct".into());
        }
        // The Erlang stage never sees these types, so they need not exist.
        let used = self.declared.used_types.len();
        for field in fields.items() {
            field.nth(1).into_iter().for_each(|default| self.literal(default, Place::new(field)));
            self.types(field.nth(2), field);
        }
        self.declared.used_types.truncate(used);
        for arity in 0..=1 {
            self.declared.functions.entry((sym!("__struct__"), arity)).or_insert(form);
        }
    }

    /// The record of this name, if it is defined. If not, that is reported.
    pub(super) fn record(&mut self, name: &Term, place: Place<'a>) -> Option<Rc<Fields<'a>>> {
        let Some(symbol) = name.as_symbol() else {
            self.malformed(name, place.within, &format!("{} is not a record's name", cited(name)));
            return None;
        };
        let Some(record) = self.declared.records.get(&symbol).cloned() else {
            let (message, all) = (
                format!("the record `{symbol}` is not defined"),
                self.declared.records.keys().copied().collect(),
            );
            self.miss(Flaw::UnknownName, name, place.within, message).naming([symbol]).among(all);
            return None;
        };
        let message = match place.region {
            Region::Query => format!("a `qlc` query cannot see the record `{symbol}`"),
            Region::Default(number) if record.number >= number => {
                format!("the record `{symbol}` is not yet defined here")
            }
            _ => return Some(record),
        };
        self.refuse(Flaw::Malformed, place.within, place.within, message).naming([symbol]);
        None
    }

    pub(super) fn field(&mut self, owner: &Fields<'a>, field: &Term, within: &Term) {
        if field.as_symbol().is_none_or(|it| !owner.by_name.contains_key(&it)) {
            let message = format!("{} has no field {}", cited(owner.name), cited(field));
            self.refuse(Flaw::UnknownName, field, within, message)
                .naming(owner.name.as_symbol().into_iter().chain(field.as_symbol()))
                .relating(owner.name, "it is defined here")
                .among(owner.by_name.keys().copied().collect());
        }
    }

    /// Checks the fields in `(field value ...)`, and gives the values.
    fn record_fields(&mut self, name: &Term, pairs: &'a Term, place: Place<'a>) -> Option<Vec<&'a Term>> {
        let (record, form, mut seen) = (self.record(name, place), place.within, FxHashMap::default());
        self.has_pairs(pairs, form).then_some(())?;
        for field in pairs.items().step_by(2) {
            if let Some(first) = field.as_symbol().and_then(|name| seen.insert(name, field)) {
                let message = format!("the field {} is given twice", cited(field));
                self.refuse(Flaw::Duplicate, field, form, message)
                    .naming(field.as_symbol())
                    .relating(first, "first here");
            } else if let Some(record) =
                record.as_ref().filter(|_| !field.is("_") || Core::RecordUpdate.heads(form))
            {
                self.field(record, field, form);
            }
        }
        Some(pairs.items().skip(1).step_by(2).collect())
    }

    pub(super) fn record_pattern(&mut self, pattern: &'a Term, place: Place<'a>) -> Option<Vec<&'a Term>> {
        let ([_, name], pairs) = pattern.leading()?;
        let values = self.record_fields(name, pairs, place)?;
        let count = name.as_symbol().and_then(|it| self.declared.records.get(&it)).map(|it| it.by_name.len());
        if let Some(others) =
            pairs.items().step_by(2).find(|it| it.is("_") && count == Some(values.len() - 1))
        {
            self.refuse(
                Flaw::IllegalPattern,
                others,
                pattern,
                "no field is left for `_` to stand for".into(),
            );
        }
        Some(values)
    }

    pub(super) fn record_form(&mut self, core: Core, form: &'a Term, place: Place<'a>) {
        let has_subject = !matches!(core, Core::Record | Core::RecordIndex);
        let Some((name, rest)) = form.skip(1 + usize::from(has_subject)).split() else { return };
        form.nth(1)
            .filter(|_| has_subject)
            .into_iter()
            .for_each(|it| self.later(Self::expression, it, place));
        if matches!(core, Core::Record | Core::RecordUpdate) {
            let values = self.record_fields(name, rest, place).unwrap_or_default();
            values.into_iter().for_each(|value| self.later(Self::expression, value, place));
        } else if let Some((record, field)) = self.record(name, place).zip(rest.car()) {
            self.field(&record, field, form);
        }
    }

    /// The struct of this name, if it is this module's. Another module's is taken on trust if that is there.
    fn structure(&mut self, name: &Term, form: &Term) -> Option<Rc<Fields<'a>>> {
        let Some(module) = name.as_symbol() else {
            self.misshapen(name, form);
            return None;
        };
        let is_own = self.declared.name == Some(name);
        let found = self.declared.own_struct.clone().filter(|_| is_own);
        if self.is_whole && found.is_none() && (is_own || !loader::exists(self.machine, module)) {
            self.miss(Flaw::UnknownName, name, form, format!("the struct `{module}` is not defined"))
                .naming([module]);
        }
        found
    }

    /// Checks the fields in `(field value ...)`, and gives the values.
    pub(super) fn struct_fields(
        &mut self,
        name: &Term,
        pairs: &'a Term,
        place: Place<'a>,
    ) -> Option<Vec<&'a Term>> {
        let structure = self.structure(name, place.within);
        self.has_pairs(pairs, place.within).then_some(())?;
        if let Some(structure) = structure {
            pairs.items().step_by(2).for_each(|field| self.field(&structure, field, place.within));
        }
        Some(pairs.items().skip(1).step_by(2).collect())
    }

    pub(super) fn struct_form(&mut self, core: Core, form: &'a Term, outer: Place<'a>) {
        let binds = core != Core::Struct && (core != Core::IsStruct || form.nth(2).is_none());
        let place = if binds { self.binds_variable(form, outer) } else { outer }.inside(form);
        let has_subject = core != Core::Struct;
        form.nth(1)
            .filter(|_| has_subject)
            .into_iter()
            .for_each(|it| self.later(Self::expression, it, place));
        let Some((name, rest)) = form.skip(1 + usize::from(has_subject)).split() else { return };
        if matches!(core, Core::Struct | Core::StructUpdate) {
            let values = self.struct_fields(name, rest, place).unwrap_or_default();
            values.into_iter().for_each(|value| self.later(Self::expression, value, place));
        } else if let Some((structure, field)) = self.structure(name, form).zip(rest.car()) {
            self.field(&structure, field, form);
        }
    }
}
