//! Records, which are tuples that start with their name.

use super::Compiler;
use super::block::Block;
use super::data::tuple;
use crate::dialect::erlang::syntax::tree::{Expr, Field};
use crate::dialect::erlang::syntax::{ParseError, Result};
use crate::dialect::erlang::values::errors::{badarg, tagged};
use crate::machine::{Builtin, Code, Fault, Op, Outcome, Site};
use crate::term::{Pos, Symbol, Term};

/// How deep the defaults of records may hold other records.
const NESTED_DEFAULTS: usize = 8;

/// The operands of both are a value, a record's name and size, and then positions.
static FIELD: Builtin = Builtin::pure("#.", 4, "A field of a record.", |args| {
    args[3]
        .as_count()
        .and_then(|position| Some(items(args).ok()?.get(position)?.clone()))
        .ok_or_else(|| refused(args))
});

static UPDATE: Builtin = Builtin::pure("#{}", 3, "A record with a value after each position.", |args| {
    let mut items = items(args)?.to_vec();
    for change in args[3..].chunks_exact(2) {
        *change[0].as_count().and_then(|position| items.get_mut(position)).ok_or_else(badarg)? =
            change[1].clone();
    }
    Ok(Term::tuple(items))
})
.or_more();

fn items(args: &[Term]) -> Outcome<&[Term]> {
    let is_record =
        |items: &&[Term]| items.first() == Some(&args[1]) && Some(items.len()) == args[2].as_count();
    args[0].as_tuple().filter(is_record).ok_or_else(|| refused(args))
}

fn refused(args: &[Term]) -> Fault {
    tagged("badrecord", &args[0])
}

impl Compiler<'_> {
    pub(super) fn fields_of(&self, pos: Pos, name: Symbol) -> Result<&[(Symbol, Option<Expr>)]> {
        let fields = self.module.records.get(&name).map(Vec::as_slice);
        fields.ok_or_else(|| ParseError::new(pos, format!("the record `{name}` is not defined")))
    }

    /// A field's index in the tuple.
    pub(super) fn position(&self, pos: Pos, name: Symbol, field: Symbol) -> Result<usize> {
        let found = self.fields_of(pos, name)?.iter().position(|(known, _)| *known == field);
        found
            .map(|index| index + 1)
            .ok_or_else(|| ParseError::new(pos, format!("the record `{name}` has no field `{field}`")))
    }

    /// What is written for each of a record's fields, in the order of its definition.
    pub(super) fn by_position<'e>(
        &self,
        pos: Pos,
        name: Symbol,
        written: &'e [Field],
    ) -> Result<Vec<Option<&'e Expr>>> {
        let others = written.iter().find(|(field, _)| *field == sym!("_")).map(|(_, value)| value);
        let mut values = vec![others; self.fields_of(pos, name)?.len()];
        for (field, value) in written.iter().filter(|(field, _)| *field != sym!("_")) {
            values[self.position(value.pos, name, *field)? - 1] = Some(value);
        }
        Ok(values)
    }

    pub(super) fn record(
        &self,
        site: &Site,
        pos: Pos,
        name: Symbol,
        fields: &[Field],
        block: &mut Block,
    ) -> Result<Code> {
        let written = self.by_position(pos, name, fields)?;
        let mut given = self.operands(written.iter().copied().flatten(), block)?.into_iter();
        let mut items = vec![site.constant(name.into())];
        for (written, (_, default)) in written.iter().zip(self.fields_of(pos, name)?) {
            items.push(match (written.and_then(|_| given.next()), default) {
                (Some(value), _) => value,
                (None, Some(default)) => self.default(default, block)?,
                (None, None) => site.constant(atom!("undefined")),
            });
        }
        Ok(tuple(site, items))
    }

    fn default(&self, default: &Expr, block: &Block) -> Result<Code> {
        if self.defaults.get() == NESTED_DEFAULTS {
            let message =
                format!("the defaults of records hold one another more than {NESTED_DEFAULTS} deep");
            return Err(ParseError::limit(default.pos, message));
        }
        self.defaults.set(self.defaults.get() + 1);
        let code = self.alone(default, &block.env);
        self.defaults.set(self.defaults.get() - 1);
        code
    }

    /// The value, and the name and size that it must have.
    pub(super) fn checked(&self, site: &Site, pos: Pos, value: Code, name: Symbol) -> Result<Vec<Code>> {
        let size = Term::count(self.fields_of(pos, name)?.len() + 1);
        Ok(vec![value, site.constant(name.into()), site.constant(size)])
    }

    pub(super) fn field(
        &self,
        site: &Site,
        pos: Pos,
        record: Code,
        name: Symbol,
        field: Symbol,
    ) -> Result<Code> {
        let mut operands = self.checked(site, pos, record, name)?;
        operands.push(site.constant(Term::count(self.position(pos, name, field)?)));
        Ok(site.node(Op::Builtin(&FIELD), operands))
    }

    pub(super) fn updated(
        &self,
        site: &Site,
        pos: Pos,
        record: Code,
        name: Symbol,
        changes: impl Iterator<Item = (Symbol, Code)>,
    ) -> Result<Code> {
        let mut operands = self.checked(site, pos, record, name)?;
        for (field, value) in changes {
            operands.extend([site.constant(Term::count(self.position(pos, name, field)?)), value]);
        }
        Ok(site.node(Op::Builtin(&UPDATE), operands))
    }
}
