//! A module's metadata and attributes.

use super::declarations::signature;
use super::linter::{Linter, cited};
use crate::dialect::lfe::forms::is_doc_string;
use crate::dialect::lfe::module::Signature;
use crate::machine::Flaw;
use crate::term::Term;

/// The items of a list and of the lists in it, or else the term itself: how Erlang reads an attribute.
fn flattened(term: &Term) -> Vec<&Term> {
    let (mut items, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.split() {
            Some((first, rest)) => pending.extend([rest, first]),
            None => items.extend(Some(term).filter(|it| !it.is_nil())),
        }
    }
    items
}

/// `#(name arity)`, perhaps with more after them.
fn erlang_signature(term: &Term) -> Option<Signature> {
    let items = term.as_tuple()?;
    items.first()?.as_symbol().zip(items.get(1)?.as_count())
}

impl<'a> Linter<'a> {
    pub(super) fn header(&mut self, metadata: &'a Term, attributes: &'a Term, form: &'a Term) {
        for (list, check) in
            [(metadata, Self::metadatum as fn(&mut Self, _) -> _), (attributes, Self::attribute)]
        {
            self.is_proper(list, form);
            for item in list.items() {
                let verdict = match item.head().and(item.length()) {
                    Some(_) => check(self, item),
                    None => Err((item, "an attribute is a list that starts with its name")),
                };
                if let (Err((culprit, wants)), true) = (verdict, self.is_compiled) {
                    self.malformed(culprit, item, wants);
                }
            }
        }
    }

    fn metadatum(&mut self, item: &'a Term) -> Result<(), (&'a Term, &'static str)> {
        let define = match &*item.head_name() {
            "doc" => return require_all(item, is_doc_string, "it takes strings"),
            "type" | "opaque" => Self::define_type,
            "spec" => Self::define_spec,
            "record" => Self::define_record,
            _ => return Err((item, "a module's metadata are doc, type, opaque, spec and record")),
        };
        for entry in item.items().skip(1) {
            let [name, definition] =
                entry.exactly().ok_or((entry, "each entry is a name and a definition"))?;
            define(self, name, definition, item);
        }
        Ok(())
    }

    fn attribute(&mut self, attribute: &'a Term) -> Result<(), (&'a Term, &'static str)> {
        let values = attribute.skip(1);
        let only = values.exactly().map(|[only]| only);
        let signatures = || values.items().filter_map(|it| Some((signature(it)?, it)));
        let require_signatures =
            || require_all(attribute, |it| signature(it).is_some(), "each entry is (name arity)");
        match &*attribute.head_name() {
            "export" if only.is_some_and(|it| it.is("all")) => {}
            "export" => {
                self.declared.wanted.extend(signatures().map(|(function, it)| (function, it, "is exported")));
                require_signatures()?;
            }
            "export-type" => {
                self.declared.used_types.extend(signatures());
                require_signatures()?;
                if only.is_some() {
                    let message = "LFE 2.2.0 fails on an `export-type` of a single type".to_owned();
                    let written = only.and_then(Term::car).unwrap_or(attribute);
                    self.refuse(Flaw::Malformed, written, attribute, message)
                        .naming(written.as_symbol())
                        .hinting("list the type twice");
                }
            }
            "import" => values.items().try_for_each(|import| self.import(import))?,
            "module-alias" => values.items().try_for_each(|pair| self.alias(pair))?,
            "on_load" => {
                let function = only.and_then(signature).filter(|it| it.1 == 0);
                let function = function.filter(|it| *self.declared.on_load.get_or_insert(*it) == *it);
                let function =
                    function.ok_or((attribute, "a module has one, which names a function as (name 0)"))?;
                self.declared.wanted.push((
                    function,
                    only.unwrap_or(attribute),
                    "is to run when the module is loaded",
                ));
            }
            "doc" => require_all(attribute, is_doc_string, "it takes strings")?,
            "behaviour" | "behavior" if only.and_then(Term::as_symbol).is_none() => {
                return Err((attribute, "it takes one module's name"));
            }
            "record" | "spec" | "type" | "opaque" => {
                return Err((attribute, "it is metadata, not an attribute"));
            }
            "module" => return Err((attribute, "the module has its name already")),
            "compile" => flattened(values).into_iter().for_each(|option| self.compiler_option(option)),
            "export_type" => {
                for entry in flattened(values) {
                    let exported = erlang_signature(entry).ok_or((entry, "each entry is #(name arity)"))?;
                    self.declared.used_types.push((exported, entry));
                }
            }
            "deprecated" | "nifs" => {
                for entry in flattened(values).into_iter().filter(|it| !it.is("module")) {
                    entry.as_tuple().ok_or((entry, "each entry is #(name arity)"))?;
                    self.want(entry, "is listed in an attribute");
                }
            }
            "dialyzer" => {
                let options = flattened(values).into_iter().filter_map(|it| it.as_tuple()?.get(1));
                options.flat_map(flattened).for_each(|it| self.want(it, "is listed in an attribute"));
            }
            _ => {}
        }
        Ok(())
    }

    fn want(&mut self, function: &'a Term, why: &'static str) {
        self.declared.wanted.extend(erlang_signature(function).map(|it| (it, function, why)));
    }

    fn compiler_option(&mut self, option: &'a Term) {
        let Some([name, functions]) = option.as_tuple() else {
            return self.declared.hidden.extend(option.is("no_auto_import").then_some(None));
        };
        let functions = flattened(functions).into_iter();
        match name.as_name().as_deref() {
            Some("no_auto_import") => {
                self.declared.hidden.extend(functions.filter_map(erlang_signature).map(Some))
            }
            Some("nowarn_bif_clash") => {
                self.declared.allowed_clashes.extend(functions.filter_map(erlang_signature))
            }
            Some("inline" | "nowarn_unused_function") => {
                functions.for_each(|it| self.want(it, "is named in a compiler option"));
            }
            _ => {}
        }
    }

    fn import(&mut self, import: &'a Term) -> Result<(), (&'a Term, &'static str)> {
        let wants = "it takes (from module (name arity) ...) or (rename module ((name arity) new-name) ...)";
        let (module, is_rename) = (import.nth(1).and_then(Term::as_symbol), import.head_name() == "rename");
        let module = module.filter(|_| is_rename || import.head_name() == "from").ok_or((import, wants))?;
        for entry in import.items().skip(2) {
            let renamed = || {
                entry
                    .exactly()
                    .and_then(|[function, name]| name.as_symbol().zip(Some(signature(function)?.1)))
            };
            let (name, arity) = if is_rename { renamed() } else { signature(entry) }.ok_or((entry, wants))?;
            let &mut (other, first) = self.declared.imports.entry((name, arity)).or_insert((module, entry));
            if other != module {
                let message = format!("{name}/{arity} is imported from both `{other}` and `{module}`");
                self.refuse(Flaw::Duplicate, entry, import, message)
                    .naming([name])
                    .relating(first, "the first import");
            }
        }
        Ok(())
    }

    fn alias(&mut self, pair: &'a Term) -> Result<(), (&'a Term, &'static str)> {
        let names = pair.exactly().and_then(|[module, alias]| module.as_symbol().zip(alias.as_symbol()));
        let (module, alias) = names.ok_or((pair, "each entry is (module alias)"))?;
        let is_of_alias = self.declared.aliases.contains(&module);
        if !self.declared.aliases.insert(alias) || is_of_alias {
            let name = if is_of_alias { module } else { alias };
            let message = format!("{} uses `{name}`, which is an alias already", cited(pair));
            self.refuse(Flaw::Duplicate, pair, pair, message).naming([name]);
        }
        Ok(())
    }
}

fn require_all<'a>(
    form: &'a Term,
    fits: fn(&Term) -> bool,
    wants: &'static str,
) -> Result<(), (&'a Term, &'static str)> {
    form.items().skip(1).find(|it| !fits(it)).map_or(Ok(()), |misfit| Err((misfit, wants)))
}
