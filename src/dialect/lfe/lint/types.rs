//! Types and the specs of functions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::signature;
use super::linter::{Linter, Place, cited};
use crate::dialect::lfe::forms::{is_parameter_list, qualified_name, quotation};
use crate::machine::Flaw;
use crate::term::{Symbol, Term};

/// Erlang's types that take no argument.
const PLAIN_TYPES: &str = "any arity atom binary bitstring bool boolean byte char float function identifier \
    integer iodata iolist list map maybe_improper_list mfa module neg_integer nil no_return node \
    non_neg_integer none nonempty_binary nonempty_bitstring nonempty_list nonempty_maybe_improper_list \
    nonempty_string number pid port pos_integer reference string term timeout tuple";

fn is_erlang_type(name: &str, arity: usize) -> bool {
    match (name, arity) {
        (_, 0) => PLAIN_TYPES.split_whitespace().any(|plain| plain == name),
        ("list" | "nonempty_list", 1) => true,
        ("maybe_improper_list" | "nonempty_improper_list" | "nonempty_maybe_improper_list", 2) => true,
        _ => false,
    }
}

/// The argument types, the result type and the constraints of one clause of a spec.
pub(super) fn spec_clause(clause: &Term) -> Option<(&Term, &Term, Option<&Term>)> {
    let (arguments, result, constraints) = match clause.as_map() {
        Some(map) => {
            (map.get(&atom!("arg-types")), map.get(&atom!("ret-type")), map.get(&atom!("constraints")))
        }
        None => {
            (clause.car().filter(|_| matches!(clause.length(), Some(2 | 3))), clause.nth(1), clause.nth(2))
        }
    };
    let is_constraint = |it: &Term| it.head().is_some() && it.length() == Some(2);
    let are_constraints =
        constraints.is_none_or(|all| all.length().is_some() && all.items().all(is_constraint));
    Some((arguments.filter(|it| it.length().is_some() && are_constraints)?, result?, constraints))
}

impl<'a> Linter<'a> {
    /// `head` is `(name variable ...)`.
    pub(super) fn define_type(&mut self, head: &'a Term, definition: &'a Term, form: &'a Term) {
        let (Some((written, variables)), Some(name), true) =
            (head.split(), head.head(), is_parameter_list(head))
        else {
            return self.malformed(
                head,
                form,
                "a type's name is a symbol, or a list of one and its variables",
            );
        };
        let (text, arity) = (name.name(), variables.items().count());
        let is_syntax = text.is_among(&["UNION", "call", "lambda", "map", "tuple"])
            || arity == 2 && text.is_among(&["range", "bitstring"]);
        if is_syntax || is_erlang_type(&text, arity) {
            self.refuse(Flaw::Duplicate, written, form, format!("the type {name}/{arity} is built in"))
                .naming([name]);
        } else if let Some(first) = self.declared.types.insert((name, arity), written) {
            self.duplicate(format!("the type {name}/{arity}"), written, first, form);
        }
        self.types(variables.items().chain([definition]), form);
    }

    pub(super) fn define_spec(&mut self, function: &'a Term, clauses: &'a Term, form: &'a Term) {
        let Some((name, arity)) = signature(function) else {
            return self.malformed(function, form, "it names its function as (name arity)");
        };
        let written = function.car().unwrap_or(function);
        match self.declared.specs.insert((name, arity), written) {
            Some(first) => self.duplicate(format!("the spec of {name}/{arity}"), written, first, form),
            None => self.declared.wanted.push(((name, arity), function, "has a spec")),
        }
        self.is_proper(clauses, form);
        for clause in clauses.items() {
            let Some((arguments, result, constraints)) =
                spec_clause(clause).filter(|it| it.0.length() == Some(arity))
            else {
                let wants = format!(
                    "each clause is a list of {arity} argument type(s), a type, and perhaps constraints"
                );
                self.malformed(clause, form, &wants);
                continue;
            };
            let constraints = constraints.into_iter().flat_map(Term::items).flat_map(Term::items);
            self.types(arguments.items().chain([result]).chain(constraints), clause);
        }
    }

    /// Checks types that share their variables, each of which must be used twice.
    pub(super) fn types(&mut self, types: impl IntoIterator<Item = &'a Term>, within: &'a Term) {
        let mut pending: Vec<(&Term, &Term)> = types.into_iter().map(|it| (it, within)).collect();
        let (mut uses, mut variables) = (FxHashMap::<Symbol, usize>::default(), Vec::new());
        pending.reverse();
        while let Some((term, within)) = pending.pop() {
            if let Some(name) = term.as_symbol() {
                *uses.entry(name).or_default() += 1;
                variables.push((name, term, within));
            } else if let Some(parts) = self.parts_of_type(term) {
                pending.extend(parts.into_iter().rev().map(|part| (part, term)));
            } else {
                self.refuse(Flaw::Malformed, term, within, format!("{} is not a type", cited(term)));
                return;
            }
        }
        for (name, term, within) in variables.into_iter().filter(|it| uses[&it.0] == 1 && it.0 != sym!("_")) {
            self.refuse(
                Flaw::Malformed,
                term,
                within,
                format!("the type variable `{name}` is used only once"),
            )
            .naming([name])
            .hinting(format!("the type of that name is written ({name}), and the atom '{name}"));
        }
    }

    /// The types inside one that is no variable; `None` if it is no type.
    fn parts_of_type(&mut self, term: &'a Term) -> Option<Vec<&'a Term>> {
        if !term.is_pair() {
            let is_type = term.is_integer() || term.as_tuple().is_some() || term.as_map().is_some();
            return is_type.then(|| term.parts().collect());
        }
        let (name, operands): (Symbol, Vec<&Term>) = (term.head()?, term.items().skip(1).collect());
        term.length()?;
        let atom = |term: &Term| quotation(term)?.as_symbol();
        let (module, name, arguments) = match (&*name.name(), &operands[..]) {
            ("UNION" | "tuple", _) => return Some(operands),
            ("map", _) => return (operands.len() % 2 == 0).then_some(operands),
            ("quote", [datum]) => return (datum.is_integer() || datum.as_symbol().is_some()).then(Vec::new),
            ("range", [low, high]) => return (low.to_big()? < high.to_big()?).then(Vec::new),
            ("bitstring", [size, unit]) => return size.as_count().and(unit.as_count()).map(|_| Vec::new()),
            ("lambda", [arguments, result]) => {
                let are_types = arguments.is("any") || arguments.length().is_some();
                return are_types.then(|| arguments.items().chain([*result]).collect());
            }
            ("record", [name, fields @ ..]) => return self.record_type(term, name, fields),
            ("call", [module, name, arguments @ ..]) => (Some(atom(module)?), atom(name)?, arguments),
            (text, arguments) => match qualified_name(text) {
                Some((module, name)) => (Some(Symbol::new(module)), Symbol::new(name), arguments),
                None => (None, name, arguments),
            },
        };
        let is_own = module.is_none_or(|it| self.declared.name.and_then(Term::as_symbol) == Some(it));
        if is_own && !is_erlang_type(&name.name(), arguments.len()) {
            self.declared.used_types.push(((name, arguments.len()), term));
        }
        Some(arguments.to_vec())
    }

    fn record_type(&mut self, term: &'a Term, name: &Term, fields: &[&'a Term]) -> Option<Vec<&'a Term>> {
        let (record, mut seen) = (self.record(name, Place::new(term)), FxHashSet::default());
        let typed = |field: &&'a Term| {
            let [name, its_type] = field.exactly()?;
            record.iter().for_each(|record| self.field(record, name, term));
            seen.insert(name.as_symbol()?).then_some(its_type)
        };
        fields.iter().map(typed).collect()
    }

    pub(super) fn check_used_types(&mut self) {
        for ((name, arity), term) in std::mem::take(&mut self.declared.used_types) {
            if self.is_whole && !self.declared.types.contains_key(&(name, arity)) {
                let own = self.declared.types.keys().map(|it| it.0);
                let among = own
                    .chain(PLAIN_TYPES.split_whitespace().map(Symbol::new))
                    .filter(|it| *it != name)
                    .collect();
                let message = format!("the type {name}/{arity} is not defined");
                self.miss(Flaw::UnknownName, term.car().unwrap_or(term), term, message)
                    .naming([name])
                    .among(among);
            }
        }
    }
}
