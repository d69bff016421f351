//! Records, which are tuples, and structs, which are maps.

use super::{Compiler, Form};
use crate::dialect::erlang::operations::{LIST, TUPLE, put};
use crate::dialect::erlang::values::errors::tagged;
use crate::dialect::lfe::forms::{Core, quotation};
use crate::dialect::lfe::notation::shown;
use crate::machine::{Builtin, Code, Fault, Op, Outcome, Space};
use crate::term::{Map, Symbol, Term};

// Each takes the value first, then the constants that describe its record or struct.
static IS_RECORD: Builtin = Builtin::pure("is-record", 3, "Whether a value is this record.", |args| {
    Ok(Term::truth(items(args).is_ok()))
});
static FIELD: Builtin = Builtin::pure("record-field", 4, "One field of a record.", |args| {
    Ok(items(args)?[index(&args[3])].clone())
});
static UPDATE: Builtin = Builtin::pure("record-update", 3, "A record with fields replaced.", |args| {
    let mut items = items(args)?.to_vec();
    args[3..].chunks_exact(2).for_each(|pair| items[index(&pair[0])] = pair[1].clone());
    Ok(Term::tuple(items))
})
.or_more();
static IS_STRUCT: Builtin = Builtin::pure("is-struct", 1, "Whether a value is a struct.", |args| {
    Ok(Term::truth(entries(args).is_ok()))
})
.up_to(2);
static STRUCT_FIELD: Builtin = Builtin::pure("struct-field", 3, "One field of a struct.", |args| {
    entries(args)?.get(&args[2]).cloned().ok_or_else(|| bad_struct(args))
});
static STRUCT_UPDATE: Builtin = Builtin::pure("struct-update", 2, "A struct with fields replaced.", |args| {
    put(entries(args)?.clone(), &args[2..], true)
})
.or_more();

fn items(args: &[Term]) -> Outcome<&[Term]> {
    let items =
        args[0].as_tuple().filter(|items| items.len() == index(&args[2]) && items.first() == Some(&args[1]));
    items.ok_or_else(|| tagged("badrecord", &args[0]))
}

fn index(constant: &Term) -> usize {
    constant.as_count().unwrap_or(0)
}

fn entries(args: &[Term]) -> Outcome<&Map> {
    let is_wanted =
        |name: &Term| name.as_symbol().is_some() && args.get(1).is_none_or(|wanted| wanted == name);
    args[0]
        .as_map()
        .filter(|map| map.get(&atom!("__struct__")).is_some_and(is_wanted))
        .ok_or_else(|| bad_struct(args))
}

fn bad_struct(args: &[Term]) -> Fault {
    Fault::error(Term::tuple([atom!("badstruct"), args.get(1).cloned().unwrap_or_default(), args[0].clone()]))
}

/// A record's definition.
pub(super) struct Record<'a> {
    pub(super) name: &'a Term,
    fields: Vec<&'a Term>,
}

impl<'a> Record<'a> {
    /// A field's index in the tuple, whose item 0 is the name.
    pub(super) fn index_of(&self, field: &Term) -> Outcome<usize> {
        let found = self.fields.iter().position(|it| it.car().unwrap_or(it) == field);
        let missing =
            || Fault::fatal(format!("the record `{}` has no field `{}`", shown(self.name), shown(field)));
        found.map(|index| index + 1).ok_or_else(|| missing().at(field.origin().written_at()))
    }

    /// What `(field value ...)` says of each field in order, with `_` standing for all the others.
    pub(super) fn values<'b>(&self, pairs: &'b Term) -> Outcome<Vec<Option<&'b Term>>> {
        let (mut values, mut others) = (vec![None; self.fields.len()], None);
        for (field, value) in named_values(pairs)? {
            *(if field.is("_") { &mut others } else { &mut values[self.index_of(field)? - 1] }) = Some(value);
        }
        Ok(values.into_iter().map(|value| value.or(others)).collect())
    }
}

/// The pairs of `(name value ...)`.
pub(super) fn named_values(pairs: &Term) -> Outcome<Vec<(&Term, &Term)>> {
    let items: Vec<&Term> = pairs.items().collect();
    match items.chunks_exact(2).remainder() {
        [name] => {
            Err(Fault::fatal(format!("`{}` has no value after it", shown(name)))
                .at(name.origin().written_at()))
        }
        _ => Ok(items.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect()),
    }
}

impl Compiler {
    pub(super) fn record<'a>(&'a self, name: &'a Term) -> Outcome<Record<'a>> {
        let definition = name.as_symbol().and_then(|name| self.globals.scope.get(name, Space::Record));
        let missing = || {
            tagged("undefined_record", name).saying(format!("the record `{}` is not defined", shown(name)))
        };
        Ok(Record { name, fields: definition.ok_or_else(missing)?.form.items().collect() })
    }

    pub(super) fn record_form(&self, form: &Form<'_>, core: Core) -> Option<Outcome<Code>> {
        let constant = |term: &Term| form.site.constant(term.to_data());
        let (first, rest) = form.operands().split()?;
        Some(match (core, rest.split()) {
            (Core::Record, _) => self.new_record(form, first, rest),
            (Core::RecordIndex, Some((field, _))) => self
                .record(first)
                .and_then(|it| it.index_of(field))
                .map(|index| constant(&Term::count(index + 1))),
            (Core::IsRecord, Some((name, _))) => {
                self.record_access(form, &IS_RECORD, first, name, &Term::NIL)
            }
            (Core::RecordField, _) if rest.exactly::<2>().is_none() => Err(form.malformed()),
            (Core::RecordField, Some((name, field))) => self.record_access(form, &FIELD, first, name, field),
            (Core::RecordUpdate, Some((name, pairs))) => {
                named_values(pairs).and_then(|_| self.record_access(form, &UPDATE, first, name, pairs))
            }
            (Core::Struct, _) => named_values(rest).and_then(|pairs| {
                let quiet = form.site.quietly();
                let pairs = pairs.iter().map(|(key, value)| {
                    quiet.node(Op::Builtin(&TUPLE), [constant(key), self.part(form, value)])
                });
                let module = first.as_symbol().ok_or_else(|| form.malformed())?;
                Ok(self.implied_call(
                    form,
                    module,
                    sym!("__struct__"),
                    vec![quiet.node(Op::Builtin(&LIST), pairs)],
                ))
            }),
            _ => {
                let builtin = [&IS_STRUCT, &STRUCT_FIELD, &STRUCT_UPDATE]
                    .into_iter()
                    .find(|it| it.name == core.name())?;
                // After the struct's name, keys and values alternate.
                let operand = |(at, item): (usize, &Term)| {
                    if at > 0 && at % 2 == 0 { self.part(form, item) } else { constant(item) }
                };
                let operands =
                    std::iter::once(self.part(form, first)).chain(rest.items().enumerate().map(operand));
                Ok(form.site.node(Op::Builtin(builtin), operands))
            }
        })
    }

    /// `is_record/2` of a record's name, which Erlang's compiler makes a test of the size too.
    pub(super) fn record_test(
        &self,
        form: &Form<'_>,
        function: Symbol,
        operands: &Term,
    ) -> Option<Outcome<Code>> {
        let [value, name] =
            operands.exactly().filter(|_| self.is_compiled && function == sym!("is_record"))?;
        let name = quotation(name).filter(|name| self.record(name).is_ok())?;
        Some(self.record_access(form, &IS_RECORD, value, name, &Term::NIL))
    }

    fn new_record(&self, form: &Form<'_>, name: &Term, pairs: &Term) -> Outcome<Code> {
        let record = self.record(name)?;
        let is_circular = self.in_defaults_of.items().any(|outer| outer == name);
        let in_default = Compiler {
            in_defaults_of: Term::cons(name.clone(), self.in_defaults_of.clone()),
            ..self.clone()
        };
        let mut values = Vec::new();
        for (value, field) in record.values(pairs)?.into_iter().zip(&record.fields) {
            values.push(match (value, field.nth(1)) {
                (Some(value), _) => self.part(form, value),
                (None, Some(default))
                    if is_circular && default.descendants().any(|it| Core::Record.heads(it)) =>
                {
                    let message =
                        format!("the default values of the record `{}` need themselves", shown(name));
                    return Err(Fault::fatal(message));
                }
                (None, Some(default)) => in_default.part(form, default),
                (None, None) => form.site.constant(atom!("undefined")),
            });
        }
        Ok(form
            .site
            .node(Op::Builtin(&TUPLE), std::iter::once(form.site.constant(name.to_data())).chain(values)))
    }

    /// In `rest`, fields and their new values alternate.
    fn record_access(
        &self,
        form: &Form<'_>,
        builtin: &'static Builtin,
        value: &Term,
        name: &Term,
        rest: &Term,
    ) -> Outcome<Code> {
        let record = self.record(name)?;
        let count = |count| form.site.constant(Term::count(count));
        let mut operands =
            vec![self.part(form, value), form.site.constant(name.to_data()), count(record.fields.len() + 1)];
        for (at, item) in rest.items().enumerate() {
            operands.push(if at % 2 == 0 { count(record.index_of(item)?) } else { self.part(form, item) });
        }
        Ok(form.site.node(Op::Builtin(builtin), operands))
    }
}
