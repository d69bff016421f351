//! Records. Each keeps its fields in a vector, so that the store need not know them.

use rustc_hash::FxHashMap;

use super::super::forms::check_distinct;
use super::super::notation::brief;
use super::arguments::{index, truth};
use super::error::{error, expected, wrong_count};
use super::format;
use crate::machine::{Args, Builtin, Callable, Flow, Machine, Outcome, Procedure, Store};
use crate::term::{Name, Object, Symbol, Term, release};

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("%record-type", 2, "A type with a name and these fields.", |args| {
        check_distinct(args[1].items())?;
        new_type(&args[0], &args[1], &Term::bool(false))
    }),
    Builtin::pure("%record-subtype", 3, "The same with a parent, whose fields come first.", |args| {
        new_type(&args[0], &args[1], &args[2])
    }),
    Builtin::pure("record-type?", 1, "Whether it is the type of some records.", |args| {
        truth(args[0].downcast::<Type>().is_some())
    }),
    Builtin::pure("record-type-name", 1, "A record type's name.", |args| {
        Ok(Term::symbol(&record_type(&args[0])?.name))
    }),
    Builtin::pure("record-type-fields", 1, "The names of its fields.", |args| {
        Ok(Term::list(record_type(&args[0])?.fields.iter().map(|name| Term::from(*name))))
    }),
    Builtin::pure("record-type-parent", 1, "Its parent, or `#f`.", |args| {
        Ok(record_type(&args[0])?.parent.clone())
    }),
    Builtin::pure("struct?", 1, "Whether it is a record.", |args| {
        truth(args[0].downcast::<Record>().is_some())
    }),
    Builtin::pure("struct-vtable", 1, "A record's type.", |args| {
        args[0].downcast::<Record>().map(|it| it.of.clone()).ok_or_else(|| expected("a record", &args[0]))
    }),
    Builtin::pure("make-struct/simple", 1, "A record of a type, with these fields.", |args| {
        let mut fields = args[1..].to_vec();
        fields.resize(record_type(&args[0])?.fields.len(), Term::bool(false));
        Ok(Term::object(Record { of: args[0].clone(), fields: Term::tuple(fields) }))
    })
    .or_more(),
    Builtin::reading("struct-ref", 2, "A record's field by its index.", |machine, args| {
        let (slots, at) = slot(args)?;
        Ok(machine.store.item(slots, at).cloned().unwrap_or_default())
    }),
    Builtin::effect("struct-set!", 3, "Changes that field.", |machine, args| {
        let (slots, at) = slot(args)?;
        if at == PRINTER && args[0].downcast::<Type>().is_some() {
            format::use_printers(machine);
        }
        machine.set_part(slots, at, args[2].clone()).map(|()| Term::Void)
    }),
    Builtin::pure("%record-constructor", 3, "Makes a record from these fields.", |args| {
        method(
            args,
            Role::Constructor(args[2].items().map(|name| field(&args[0], name)).collect::<Outcome<_>>()?),
        )
    }),
    Builtin::pure("%record-predicate", 2, "Tests for the type.", |args| method(args, Role::Predicate)),
    Builtin::pure("%record-accessor", 3, "Reads a field.", |args| {
        method(args, Role::Accessor(field(&args[0], &args[2])?))
    }),
    Builtin::pure("%record-modifier", 3, "Writes a field.", |args| {
        method(args, Role::Modifier(field(&args[0], &args[2])?))
    }),
];

struct Type {
    name: Name,
    fields: Vec<Symbol>,
    /// Where each of those is in the list.
    places: FxHashMap<Symbol, usize>,
    /// Another type, or `#f`.
    parent: Term,
    /// A vector, since Guile's types are structures too.
    slots: Term,
}

/// How many slots a type has, and the one that `vtable-index-printer` names.
const TYPE_SLOTS: usize = 16;
const PRINTER: usize = 4;

fn new_type(name: &Term, own_fields: &Term, parent: &Term) -> Outcome {
    let mut fields = parent.downcast::<Type>().map(|it| it.fields.clone()).unwrap_or_default();
    fields.extend(own_fields.items().map(symbol).collect::<Outcome<Vec<_>>>()?);
    let (places, slots) =
        (fields.iter().copied().zip(0..).collect(), Term::tuple(vec![Term::bool(false); TYPE_SLOTS]));
    Ok(Term::object(Type { name: symbol(name)?.name(), fields, places, parent: parent.clone(), slots }))
}

impl Drop for Type {
    fn drop(&mut self) {
        release(std::mem::take(&mut self.parent));
    }
}

fn record_type(value: &Term) -> Outcome<&Type> {
    value.downcast().ok_or_else(|| expected("a record type", value))
}

/// The vector of a record or a type, and an index into it.
fn slot(args: &[Term]) -> Outcome<(&Term, usize)> {
    let slots =
        args[0].downcast::<Record>().map(|it| &it.fields).or(args[0].downcast::<Type>().map(|it| &it.slots));
    let slots = slots.ok_or_else(|| expected("a record", &args[0]))?;
    Ok((slots, index(&args[1], slots.as_tuple().map_or(0, <[Term]>::len))?))
}

impl Object for Type {
    fn kind(&self) -> &'static str {
        "record-type"
    }

    fn label(&self) -> Option<String> {
        Some(self.name.to_string())
    }
}

pub(super) struct Record {
    of: Term,
    pub(super) fields: Term,
}

impl Record {
    pub(super) fn type_name(&self) -> &str {
        self.of.downcast::<Type>().map_or("record", |of| &of.name)
    }

    /// The procedure that the program has set to print such records.
    pub(super) fn printer<'a>(&'a self, store: &'a Store) -> Option<&'a Term> {
        store
            .item(&self.of.downcast::<Type>()?.slots, PRINTER)
            .filter(|it| it.downcast::<Procedure>().is_some())
    }

    pub(super) fn field_names(&self) -> &[Symbol] {
        self.of.downcast::<Type>().map_or(&[], |of| &of.fields)
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        release(std::mem::take(&mut self.fields));
    }
}

impl Object for Record {
    fn kind(&self) -> &str {
        self.type_name()
    }

    fn contents(&self) -> Option<&Term> {
        Some(&self.fields)
    }

    fn showing(&self, fields: &Term) -> Option<Term> {
        let named = self.field_names().iter().zip(fields.as_tuple()?);
        let fields: Vec<String> =
            named.map(|(name, value)| format!("{name}: {}", excerpt(brief(value)))).collect();
        Some(Term::object(Shown { kind: self.type_name().into(), fields: fields.join(" ") }))
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        visit(&self.fields);
    }
}

/// Keeps records inside records from adding up.
fn excerpt(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(80) {
        text.replace_range(end.., "…");
    }
    text
}

/// A record as it was at one step.
struct Shown {
    kind: Name,
    fields: String,
}

impl Object for Shown {
    fn kind(&self) -> &str {
        &self.kind
    }

    fn label(&self) -> Option<String> {
        Some(self.fields.clone()).filter(|fields| !fields.is_empty())
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other
            .downcast::<Shown>()
            .is_some_and(|other| (&self.kind, &self.fields) == (&other.kind, &other.fields))
    }
}

/// The fields of two records of one type, which `equal?` compares as Guile does.
pub(super) fn fields_of_one_type<'a>(a: &'a Term, b: &'a Term) -> Option<(&'a Term, &'a Term)> {
    let (a, b) = (a.downcast::<Record>()?, b.downcast::<Record>()?);
    a.of.is_same(&b.of).then_some((&a.fields, &b.fields))
}

enum Role {
    /// With the field that each argument goes to.
    Constructor(Vec<usize>),
    Predicate,
    Accessor(usize),
    Modifier(usize),
}

/// A procedure that `define-record-type` defines.
struct Method {
    of: Term,
    name: Symbol,
    role: Role,
}

fn symbol(name: &Term) -> Outcome<Symbol> {
    name.as_symbol().ok_or_else(|| expected("a name in `define-record-type`", name))
}

fn field(of: &Term, name: &Term) -> Outcome<usize> {
    let place = || of.downcast::<Type>()?.places.get(&name.as_symbol()?).copied();
    place().ok_or_else(|| error("the record has no field", [name]))
}

fn method(args: &[Term], role: Role) -> Outcome {
    Ok(Procedure::other(Method { of: args[0].clone(), name: symbol(&args[1])?, role }))
}

impl Object for Method {
    fn kind(&self) -> &'static str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some(self.name.to_string())
    }
}

impl Method {
    fn record<'a>(&self, value: &'a Term) -> Option<&'a Record> {
        value.downcast::<Record>().filter(|record| record.of.is_same(&self.of))
    }

    fn fields<'a>(&self, value: &'a Term) -> Outcome<&'a Term> {
        let wanted = || {
            format!("a {} for `{}`", self.of.downcast::<Type>().map_or("record", |it| &it.name), self.name)
        };
        self.record(value).map(|record| &record.fields).ok_or_else(|| expected(&wanted(), value))
    }
}

impl Callable for Method {
    fn is_immediate(&self) -> bool {
        true
    }

    fn call(&self, machine: &mut Machine, args: Args) -> Outcome<Flow> {
        Ok(Flow::Return(match (&self.role, &args[..]) {
            (Role::Constructor(places), _) if places.len() == args.len() => {
                let mut fields =
                    vec![Term::bool(false); self.of.downcast::<Type>().map_or(0, |of| of.fields.len())];
                places.iter().zip(args).for_each(|(place, value)| fields[*place] = value);
                Term::object(Record { of: self.of.clone(), fields: Term::tuple(fields) })
            }
            (Role::Predicate, [value]) => Term::bool(self.record(value).is_some()),
            (Role::Accessor(at), [record]) => {
                machine.store.item(self.fields(record)?, *at).cloned().unwrap_or_default()
            }
            (Role::Modifier(at), [record, value]) => {
                machine.set_part(self.fields(record)?, *at, value.clone()).map(|()| Term::Void)?
            }
            (role, _) => {
                let wanted = match role {
                    Role::Constructor(places) => places.len(),
                    Role::Predicate | Role::Accessor(_) => 1,
                    Role::Modifier(_) => 2,
                };
                return Err(wrong_count(&self.name.name(), &wanted.to_string(), args.len()));
            }
        }))
    }
}
