//! Expressions and guards: atoms, and the core forms that bind nothing themselves.

use super::linter::{Linter, Place, Region, cited};
use crate::dialect::lfe::forms::{Core, Rank, is_string, quotation};
use crate::machine::{Flaw, Space};
use crate::term::{Symbol, Term};

/// What the shell binds besides the variables of `set`.
const SHELL_VARIABLES: [&str; 8] = ["$ENV", "+", "++", "+++", "-", "*", "**", "***"];

fn is_for_guards(core: Core) -> bool {
    use Core::*;
    matches!(core, Quote | Cons | Car | Cdr | List | Tuple | TupleGet | Binary | AndAlso | OrElse | Call)
        || matches!(core, Map | MapSize | MapGet | MapSet | MapUpdate)
        || matches!(core, IsRecord | RecordIndex | RecordField | IsStruct | StructField)
}

impl<'a> Linter<'a> {
    pub(super) fn expression(&mut self, term: &'a Term, place: Place<'a>) {
        let Some((head, operands)) = term.split() else {
            return match term.as_symbol() {
                Some(name) => self.variable(term, name, place),
                None => self.literal(term, place),
            };
        };
        let Some(name) = head.as_symbol() else {
            if !is_string(term) {
                let message = format!(
                    "a list that starts with {} is no call: a call starts with a function's name",
                    cited(head)
                );
                self.reject(Flaw::Malformed, term, place.within, message)
                    .hinting("to call a function value use funcall; for a list, quote it or use list");
            }
            return;
        };
        let Some(count) = operands.length() else {
            return self.malformed(term, term, "its operands are a dotted list");
        };
        let is_form = |core: &Core| match core.rank() {
            Rank::Reserved => true,
            Rank::Word => matches!(core, Core::AndAlso | Core::OrElse),
            _ => core.arity().accepts(count) || !self.is_defined((name, count)),
        };
        match Core::named(name).filter(is_form) {
            None => self.call(term, (name, count), place),
            Some(Core::AndAlso | Core::OrElse) if !self.is_compiled => {
                self.expressions(operands, place.inside(term))
            }
            Some(core) if core.arity().accepts(count) => self.core_form(core, term, place),
            Some(_) => self.misshapen(term, term),
        }
    }

    /// The items of a body, or a call's operands.
    pub(super) fn expressions(&mut self, list: &'a Term, place: Place<'a>) {
        list.items().for_each(|item| self.later(Self::expression, item, place));
    }

    pub(super) fn variable(&mut self, written: &'a Term, name: Symbol, place: Place<'a>) {
        if self.scopes.is_bound(name) {
            if !self.scopes.survives_lifting(name) {
                self.lost_variable(written, place);
            }
        } else if self.is_compiled
            || !(name.name().is_among(&SHELL_VARIABLES)
                || self.machine.scope.get(name, Space::Variable).is_some())
        {
            let (message, bound) = (format!("the variable `{name}` is not bound"), self.scopes.variables());
            self.reject(Flaw::UnboundVariable, written, place.within, message).naming([name]).among(bound);
        }
    }

    /// A constant must be something that can be written down.
    pub(super) fn literal(&mut self, datum: &'a Term, place: Place<'a>) {
        let is_live = |term: &&Term| matches!(term, Term::Object(_) | Term::Pid(_) | Term::Reference(_));
        if let Some(live) =
            (datum.size() > 1 || is_live(&datum)).then(|| datum.descendants().find(is_live)).flatten()
        {
            let message = format!("{} exists only while macros run, and cannot be compiled", cited(live));
            self.refuse(Flaw::Malformed, live, place.within, message)
                .hinting("put the code that makes the value into the expansion, not the value");
        }
    }

    /// Notes that LFE's translation of `form` binds a variable, and gives the place for its parts.
    pub(super) fn binds_variable(&mut self, form: &Term, place: Place<'a>) -> Place<'a> {
        if let Some(what) = place.without_variables.filter(|_| !place.is_erlang_guard) {
            let message = format!("LFE 2.2.0 cannot compile {} in {what}", cited(form));
            let hint = match form.head().filter(|it| self.standard((*it, 2)).is_some()) {
                Some(operator) => format!("write (erlang:{operator} ...), which LFE passes on as it is"),
                None => "its translation binds a variable, which fails there; move it into a function".into(),
            };
            self.refuse(Flaw::Malformed, form, place.within, message).naming(form.head()).hinting(hint);
        }
        Place { without_variables: None, ..place }
    }

    fn core_form(&mut self, core: Core, form: &'a Term, outer: Place<'a>) {
        // LFE's lint would refuse a record in a guard, but does not look everywhere.
        let is_let_through = !outer.is_lfe_guard && form.head() == Some(sym!("record"));
        if outer.is_guard() && !is_for_guards(core) && !is_let_through {
            return self.illegal_guard(form, outer);
        }
        let (operands, mut place) = (form.skip(1), outer.inside(form));
        // A query loses only the variables that are bound on every path through a filter.
        if place.region == Region::Query && matches!(core, Core::If | Core::Cond) {
            place.without_variables = None;
        }
        let first = operands.car().unwrap_or(operands);
        match core {
            Core::Quote => self.literal(first, place),
            Core::Function => self.function_value(form, outer),
            Core::Funcall => {
                // Erlang takes a call of an atom for a call of the function of that name.
                if let Some(name) = quotation(first).and_then(Term::as_symbol).filter(|_| self.is_compiled) {
                    self.resolve(
                        form,
                        (name, operands.items().count() - 1),
                        outer.unlifted_in("`funcall` of its name"),
                    );
                }
                self.expressions(operands, place);
            }
            Core::Call => self.remote_call(form, outer),
            Core::Lambda | Core::MatchLambda => self.function(form, outer),
            Core::Let => self.bindings(form, place),
            Core::LetFunction | Core::LetrecFunction => self.local_functions(form, outer),
            Core::Case => {
                self.later(Self::expression, first, place);
                self.clauses(form.skip(2), place);
            }
            Core::Cond => self.cond(form, place),
            Core::Maybe => self.maybe(form, outer),
            Core::Receive => self.receive(form, place),
            Core::Try => self.attempt(form, place),
            Core::ListComp | Core::BinaryComp => self.comprehension(form, outer),
            Core::Binary => self.binary(form, place),
            Core::Prog1 | Core::Prog2 => {
                let place = self.binds_variable(form, outer).inside(form);
                self.expressions(operands, place);
            }
            Core::Map => self.pairs(operands, place),
            Core::MapSet | Core::MapUpdate => {
                self.later(Self::expression, first, place);
                self.pairs(form.skip(2), place);
            }
            Core::TupleSet => {
                self.implied_call(form, (sym!("setelement"), 3), outer);
                let value = Place { without_variables: Some("the new value of a `tset`"), ..place };
                for (operand, place) in operands.items().zip([place, place, value]) {
                    self.later(Self::expression, operand, place);
                }
            }
            Core::Car | Core::Cdr | Core::TupleGet => {
                let implied = match core {
                    Core::Car => (sym!("hd"), 1),
                    Core::Cdr => (sym!("tl"), 1),
                    _ => (sym!("element"), 2),
                };
                self.implied_call(form, implied, outer);
                self.expressions(operands, place);
            }
            Core::Record | Core::IsRecord | Core::RecordIndex | Core::RecordField | Core::RecordUpdate => {
                self.record_form(core, form, place);
            }
            Core::Struct | Core::IsStruct | Core::StructField | Core::StructUpdate => {
                self.struct_form(core, form, outer);
            }
            Core::When | Core::Else | Core::LetMacro => self.misshapen(form, form),
            _ if core.is_definition() || core == Core::EvalWhenCompile => {
                let message = format!("{} cannot stand inside an expression", cited(form));
                self.reject(Flaw::Malformed, form, outer.within, message)
                    .naming(form.head())
                    .hinting("definitions belong at top level; flet and macrolet make local ones");
            }
            _ => self.expressions(operands, place),
        }
    }

    fn pairs(&mut self, pairs: &'a Term, place: Place<'a>) {
        if self.has_pairs(pairs, place.within) {
            self.expressions(pairs, place);
        }
    }

    /// Whether each key or field in the operands of `form` has a value. If not, that is reported.
    pub(super) fn has_pairs(&mut self, pairs: &Term, form: &Term) -> bool {
        let Some((index, last)) = pairs.items().enumerate().last() else { return true };
        if index % 2 == 0 {
            self.malformed(last, form, &format!("{} has no value after it", cited(last)));
        }
        index % 2 == 1
    }

    pub(super) fn illegal_guard(&mut self, form: &Term, place: Place<'a>) {
        let remote = |index| form.nth(index).and_then(quotation).and_then(Term::as_symbol);
        let count = form.items().count() - 1;
        let (name, what) = match (Core::of(form), remote(1).zip(remote(2)), form.head()) {
            (Some(Core::Call), Some((module, name)), _) => {
                (Some(name), format!("call {module}:{name}/{}", count - 2))
            }
            (None, _, Some(name)) => (Some(name), format!("call {name}/{count}")),
            (.., name) => (name, format!("use `{}`", form.head_name())),
        };
        self.refuse(Flaw::IllegalGuard, form, place.within, format!("a guard cannot {what}"))
            .naming(name)
            .hinting("a guard may only compare, compute, build data and call the type tests and a few more");
    }
}
