//! The preprocessor's table of macros.

use std::rc::Rc;

use rpds::HashTrieMap;

use super::token::{Kind, Token, tokenize};
use super::{ParseError, Result};
use crate::project::Project;
use crate::sorting::Sorting;
use crate::term::{Pos, SourceFile, Symbol, Term};

/// One `-define`.
#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) file: Rc<SourceFile>,
    pub(crate) pos: Pos,
    /// `None` if the name has no parentheses after it.
    pub(crate) parameters: Option<Vec<Symbol>>,
    pub(crate) body: Vec<Token>,
}

impl Definition {
    /// A definition that no file holds. It is placed at the start of `header`.
    fn given(header: &Rc<SourceFile>, parameters: Option<Vec<Symbol>>, body: &str) -> Definition {
        let body =
            tokenize(body, 0..body.len()).into_iter().map(|token| Token { span: 0..0, ..token }).collect();
        Definition { file: header.clone(), pos: header.pos(0), parameters, body }
    }

    pub(crate) fn arity(&self) -> Option<usize> {
        self.parameters.as_ref().map(Vec::len)
    }
}

#[derive(Clone)]
pub(crate) enum Macro {
    /// One definition for each arity, oldest first.
    Defined(Vec<Definition>),
    Constant(Kind),
    File,
    Line,
    /// Predefined, but without a value here.
    Reserved,
}

/// A clone is cheap, and keeps the macros as they are at one form.
#[derive(Clone)]
pub(crate) struct Macros {
    by_name: HashTrieMap<Symbol, Macro>,
    /// Where the predefined macros are placed, which keeps them apart from the header's own.
    built_in: Rc<SourceFile>,
}

impl Macros {
    pub(crate) fn predefined(project: &Project, release: i64) -> Macros {
        let built_in = project.built_in("preprocessor", "% Erlang's preprocessor defines this macro.");
        let reserved = [
            "MODULE",
            "MODULE_STRING",
            "BASE_MODULE",
            "BASE_MODULE_STRING",
            "FUNCTION_NAME",
            "FUNCTION_ARITY",
        ];
        let valued = [
            ("FILE", Macro::File),
            ("LINE", Macro::Line),
            ("MACHINE", Macro::Constant(Kind::Atom(sym!("BEAM")))),
            ("BEAM", Macro::Constant(Kind::Atom(Symbol::TRUE))),
            ("OTP_RELEASE", Macro::Constant(Kind::Number(Term::int(release)))),
            ("FEATURE_AVAILABLE", feature_test(&built_in, true)),
            ("FEATURE_ENABLED", feature_test(&built_in, release >= 27)),
        ];
        let all = reserved.map(|name| (name, Macro::Reserved)).into_iter().chain(valued);
        Macros { by_name: all.map(|(name, meaning)| (Symbol::new(name), meaning)).collect(), built_in }
    }

    pub(crate) fn get(&self, name: Symbol) -> Option<&Macro> {
        self.by_name.get(&name).filter(|meaning| !matches!(meaning, Macro::Reserved))
    }

    pub(crate) fn define(&mut self, name: Symbol, new: Definition) -> Result<()> {
        if !self.by_name.contains_key(&name) {
            self.by_name.insert_mut(name, Macro::Defined(Vec::new()));
        }
        let Some(Macro::Defined(known)) = self.by_name.get_mut(&name) else {
            return Err(ParseError::new(new.pos, format!("the macro {name} is predefined")));
        };
        if known.iter().any(|old| old.arity() == new.arity()) {
            return Err(ParseError::new(new.pos, format!("the macro {name} is already defined")));
        }
        known.push(new);
        Ok(())
    }

    /// Defines a macro as `-D` does, in place of any other of its name. One without a value is `true`.
    pub(crate) fn give(&mut self, file: &Rc<SourceFile>, (name, value): &(String, Option<String>)) {
        let definition = Definition::given(file, None, value.as_deref().unwrap_or("true"));
        self.by_name.insert_mut(Symbol::new(name), Macro::Defined(vec![definition]));
    }

    pub(crate) fn undefine(&mut self, name: Symbol) {
        self.by_name.remove_mut(&name);
    }

    pub(crate) fn set_module(&mut self, module: Symbol) {
        self.by_name.insert_mut(sym!("MODULE"), Macro::Constant(Kind::Atom(module)));
        self.by_name
            .insert_mut(sym!("MODULE_STRING"), Macro::Constant(Kind::String((*module.name()).into())));
    }

    pub(crate) fn set_maybe_enabled(&mut self, enabled: bool) {
        self.by_name.insert_mut(sym!("FEATURE_ENABLED"), feature_test(&self.built_in, enabled));
    }

    /// The macros that have definitions, in the order of their first ones.
    pub(crate) fn defined(&self) -> Vec<(Symbol, &[Definition])> {
        let mut all = Vec::new();
        for (name, meaning) in &self.by_name {
            if let Macro::Defined(definitions) = meaning {
                all.push((*name, &definitions[..]));
            }
        }
        all.order_by_key(|(name, definitions)| (definitions.first().map(|first| first.pos), name.name()));
        all
    }
}

/// A macro that tells whether its argument is among some features. There is only `maybe_expr`.
fn feature_test(file: &Rc<SourceFile>, with_maybe: bool) -> Macro {
    let body = if with_maybe { "((X) == maybe_expr)" } else { "false" };
    Macro::Defined(vec![Definition::given(file, Some(vec![sym!("X")]), body)])
}
