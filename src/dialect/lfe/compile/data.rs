//! The core forms that make and take apart lists, tuples and maps.

use super::{Compiler, Form};
use crate::dialect::erlang::operations::{LIST, TUPLE, put};
use crate::dialect::erlang::values::arguments::map;
use crate::dialect::erlang::values::errors::{badarg, tagged};
use crate::dialect::lfe::forms::Core;
use crate::machine::{Builtin, Code, Op, Outcome};
use crate::term::{Map, Term};

static FORMS: &[Builtin] = &[
    Builtin::pure("cons", 2, "A pair.", |args| Ok(Term::cons(args[0].clone(), args[1].clone()))),
    Builtin::pure("car", 1, "A list's first item.", |args| args[0].car().cloned().ok_or_else(badarg)),
    Builtin::pure("cdr", 1, "A list without its first item.", |args| {
        args[0].cdr().cloned().ok_or_else(badarg)
    }),
    Builtin::pure("tref", 2, "A tuple's item, from 1.", |args| {
        item(args).map(|(items, index)| items[index].clone())
    }),
    Builtin::pure("tset", 3, "A tuple with one item replaced.", |args| {
        let (items, index) = item(args)?;
        let mut items = items.to_vec();
        items[index] = args[2].clone();
        Ok(Term::tuple(items))
    }),
    Builtin::pure("map", 0, "A map of keys and values in turn.", |args| put(Map::new(), args, false))
        .or_more(),
    Builtin::pure("map-size", 1, "How many keys a map has.", |args| Ok(Term::count(map(&args[0])?.len()))),
    Builtin::pure("map-get", 2, "The value of a key.", |args| {
        map(&args[0])?.get(&args[1]).cloned().ok_or_else(|| tagged("badkey", &args[1]))
    }),
    Builtin::pure("map-set", 1, "A map with keys set.", |args| {
        put(map(&args[0])?.clone(), &args[1..], false)
    })
    .or_more(),
    Builtin::pure("map-update", 1, "A map with existing keys set.", |args| {
        put(map(&args[0])?.clone(), &args[1..], true)
    })
    .or_more(),
    Builtin::pure("map-remove", 1, "A map without these keys.", |args| {
        let mut map = map(&args[0])?.clone();
        args[1..].iter().for_each(|key| map.remove(key));
        Ok(map.into())
    })
    .or_more(),
];

fn item(args: &[Term]) -> Outcome<(&[Term], usize)> {
    let index = args[1].as_count().and_then(|position| position.checked_sub(1));
    args[0].as_tuple().zip(index).filter(|(items, index)| *index < items.len()).ok_or_else(badarg)
}

impl Compiler {
    pub(super) fn data_form(&self, form: &Form<'_>, core: Core) -> Option<Code> {
        let builtin = [&LIST, &TUPLE].into_iter().chain(FORMS).find(|it| it.name == core.name())?;
        builtin
            .arity
            .accepts(form.operands().length()?)
            .then(|| form.site.node(Op::Builtin(builtin), self.parts(form, form.operands())))
    }
}
