//! The forms at the top level of a module, and what they declare.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::linter::{Linter, Place, cited};
use super::records::Fields;
use super::types::spec_clause;
use crate::dialect::lfe::forms::{Core, arity_of, is_doc_string, pattern_variables, quotation};
use crate::dialect::lfe::module::Signature;
pub(super) use crate::dialect::lfe::module::signature;
use crate::machine::{Flaw, Rejection};
use crate::sorting::Sorting;
use crate::term::{Symbol, Term};

#[derive(Default)]
pub(super) struct Declared<'a> {
    pub(super) name: Option<&'a Term>,
    /// Each with its name as written, like the types and the specs.
    pub(super) functions: FxHashMap<Signature, &'a Term>,
    /// Each with the module that it is from, and its place among the imports.
    pub(super) imports: FxHashMap<Signature, (Symbol, &'a Term)>,
    pub(super) function_names: FxHashSet<Symbol>,
    pub(super) aliases: FxHashSet<Symbol>,
    pub(super) records: FxHashMap<Symbol, Rc<Fields<'a>>>,
    pub(super) own_struct: Option<Rc<Fields<'a>>>,
    pub(super) types: FxHashMap<Signature, &'a Term>,
    pub(super) specs: FxHashMap<Signature, &'a Term>,
    pub(super) on_load: Option<Signature>,
    /// The auto-imported functions that `compile` attributes turn off; `None` stands for all.
    pub(super) hidden: FxHashSet<Option<Signature>>,
    pub(super) allowed_clashes: FxHashSet<Signature>,
    /// The functions that must be defined, each with where it is named and why.
    pub(super) wanted: Vec<(Signature, &'a Term, &'static str)>,
    pub(super) used_types: Vec<(Signature, &'a Term)>,
    /// What is checked once all is declared.
    pub(super) code: Vec<(&'a Term, Place<'a>)>,
}

impl Declared<'_> {
    pub(super) fn hides(&self, signature: Signature) -> bool {
        !self.hidden.is_empty() && (self.hidden.contains(&None) || self.hidden.contains(&Some(signature)))
    }
}

impl<'a> Linter<'a> {
    /// `macros` is the function that LFE makes of the exported macros.
    pub(super) fn module(mut self, forms: &'a [Term], macros: Option<&'a Term>) -> Vec<Rejection> {
        let header = forms.first().filter(|it| Core::DefineModule.heads(it));
        (self.is_compiled, self.is_whole) =
            (header.is_some(), header.is_some() && !self.machine.has_failed());
        if let Some(header) = header {
            let added = [(sym!("module_info"), 0), (sym!("module_info"), 1), (sym!("__info__"), 1)];
            self.declared.functions.extend(added.map(|signature| (signature, header)));
        }
        for form in forms {
            match Core::of(form).is_some_and(Core::is_definition) {
                true => self.definition(form),
                false => self.loose_form(form),
            }
        }
        if let Some(header) = header {
            self.declared.functions.entry((sym!("LFE-EXPAND-EXPORTED-MACRO"), 3)).or_insert(header);
        }
        let names = self.declared.functions.keys().chain(self.declared.imports.keys()).map(|it| it.0);
        self.declared.function_names = names.collect();
        let macros = macros.map(|function| (function, Place::new(function)));
        for (code, place) in std::mem::take(&mut self.declared.code).into_iter().chain(macros) {
            self.run(Self::expression, code, place);
        }
        self.check_used_types();
        self.check_wanted();
        self.found
    }

    /// A form that is no definition. The shell evaluates it, and a module cannot have it.
    fn loose_form(&mut self, form: &'a Term) {
        if !self.is_compiled {
            let Some(binding) = Core::Set.operands_of(form) else {
                return self.declared.code.push((form, Place::new(form)));
            };
            let variables = binding.car().map(pattern_variables).unwrap_or_default();
            variables.iter().filter_map(Term::as_symbol).for_each(|name| self.scopes.bind(name));
            return self
                .declared
                .code
                .extend(binding.items().skip(1).last().map(|it| (it, Place::new(form))));
        }
        let module = Core::Call.operands_of(form).and_then(Term::car).and_then(quotation);
        let is_unread = module.and_then(Term::as_symbol).is_some_and(|it| self.unread.contains(&it));
        let name = form.head().filter(|it| Core::named(*it).is_none());
        let message =
            format!("{} is no definition, so it cannot stand at the top level of a module", cited(form));
        match name {
            _ if is_unread => {}
            Some(_) if self.machine.has_failed() => {}
            Some(name) => _ = self.reject(Flaw::UndefinedFunction, form, form, message).naming([name]),
            None => _ = self.reject(Flaw::Malformed, form, form, message).naming(form.as_symbol()),
        }
        // It may have been meant to define what is missing.
        self.is_whole = false;
    }

    fn definition(&mut self, form: &'a Term) {
        let operands: Vec<&Term> = form.items().skip(1).collect();
        match (Core::of(form).filter(|_| form.length().is_some()), &operands[..]) {
            (Some(Core::DefineModule), &[name, metadata, attributes]) => {
                self.declared.name = Some(name);
                if name.as_name().is_none_or(|it| it.trim().is_empty() || it.contains(char::is_control)) {
                    self.malformed(name, form, &format!("{} cannot be a module's name", cited(name)));
                }
                self.header(metadata, attributes, form);
            }
            (Some(Core::ExtendModule), &[metadata, attributes]) => self.header(metadata, attributes, form),
            (Some(Core::DefineType), &[head, definition]) => self.define_type(head, definition, form),
            (Some(Core::DefineSpec), &[function, clauses]) => self.define_spec(function, clauses, form),
            (Some(Core::DefineRecord), &[name, fields]) => self.define_record(name, fields, form),
            (Some(Core::DefineStruct), &[fields]) => self.define_struct(fields, form),
            (Some(Core::DefineFunction), &[name, metadata, function]) => {
                self.function_metadata(metadata, form);
                self.define_function(name, function, form);
            }
            _ => {
                self.misshapen(form, form);
                self.is_whole = false;
            }
        }
    }

    fn define_function(&mut self, written: &'a Term, function: &'a Term, form: &'a Term) {
        let is_function = matches!(Core::of(function), Some(Core::Lambda | Core::MatchLambda));
        if written.as_symbol().is_none() {
            self.malformed(written, form, &format!("{} is not a function's name", cited(written)));
        } else if is_function {
            self.declared.code.push((function, Place::new(form)));
        } else {
            self.misshapen(function, form);
        }
        let Some(signature @ (name, arity)) = written.as_symbol().zip(arity_of(function)) else {
            return self.is_whole = false;
        };
        self.function_name(written, form);
        let is_added = matches!(
            (&*name.name(), arity),
            ("module_info" | "__struct__", 0 | 1) | ("__info__", 1) | ("record_info", 2)
        );
        match self.declared.functions.insert(signature, written) {
            _ if is_added => {
                let message = format!("the compiler defines {name}/{arity} in every module");
                self.refuse(Flaw::Duplicate, written, form, message).naming([name]);
            }
            Some(first) => {
                self.declared.functions.insert(signature, first);
                self.duplicate(format!("the function {name}/{arity}"), written, first, form);
            }
            None => {}
        }
    }

    fn function_metadata(&mut self, metadata: &'a Term, form: &'a Term) {
        self.is_proper(metadata, form);
        for item in metadata.items() {
            let is_sound = item.length().is_some()
                && match item.head() {
                    Some(tag) if tag == sym!("doc") => item.items().skip(1).all(is_doc_string),
                    Some(tag) if tag == sym!("spec") => {
                        item.items().skip(1).all(|it| spec_clause(it).is_some())
                    }
                    tag => tag.is_some(),
                };
            if !is_sound {
                self.refuse(
                    Flaw::Malformed,
                    item,
                    form,
                    format!("{} is not sound metadata of a function", cited(item)),
                );
            }
        }
    }

    fn check_wanted(&mut self) {
        let mut imports: Vec<_> =
            self.declared.imports.iter().map(|(it, (_, import))| (*it, *import)).collect();
        imports.order_by_key(|(_, import)| import.origin().pos());
        for ((name, arity), import) in imports {
            if let Some(&own) = self.declared.functions.get(&(name, arity)) {
                let message = format!("the function {name}/{arity} is both defined and imported");
                self.refuse(Flaw::Duplicate, own, own, message)
                    .naming([name])
                    .relating(import, "it is imported here");
            }
        }
        for ((name, arity), written, why) in std::mem::take(&mut self.declared.wanted) {
            if self.is_whole && !self.declared.functions.contains_key(&(name, arity)) {
                let functions = self.declared.functions.keys();
                let other = functions.clone().filter(|it| it.0 == name).map(|it| it.1).min();
                let alike = functions.filter(|it| it.1 == arity).map(|it| it.0).collect();
                let aside = other.map(|other| format!("; {name}/{other} is")).unwrap_or_default();
                let message = format!("the function {name}/{arity} {why}, but is not defined{aside}");
                let culprit = written.car().unwrap_or(written);
                self.miss(Flaw::UnknownName, culprit, written, message).naming([name]).among(alike);
            }
        }
    }
}
