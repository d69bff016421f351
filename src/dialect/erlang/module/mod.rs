//! A module written in Erlang: what it declares, and its functions, each parsed when it is first wanted.

mod declarations;
mod source;

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::beam::Beam;
use super::syntax::cursor::Cursor;
use super::syntax::preprocess::{Budget, Form};
use super::syntax::token::{Token, reserve_maybe, tokenize};
use super::syntax::tree::{Clause, Expr};
use super::syntax::{ParseError, Result};
use crate::project::Project;
use crate::term::{Pos, SourceFile, SourceKind, Symbol, Term};

/// A function's name and arity.
pub(crate) type Signature = (Symbol, usize);

/// Whose module it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Provider {
    User,
    Dependency,
    Otp,
    /// Ours.
    BuiltIn,
}

pub(crate) struct Module {
    pub(crate) name: Symbol,
    pub(crate) provider: Provider,
    /// The module of each imported function.
    pub(crate) imports: FxHashMap<Signature, Symbol>,
    /// Each record's fields, with their default values.
    pub(crate) records: FxHashMap<Symbol, Vec<(Symbol, Option<Expr>)>>,
    /// Those that `module_info` tells.
    pub(crate) attributes: Vec<(Symbol, Term)>,
    pub(crate) nifs: FxHashSet<Signature>,
    exports: FxHashSet<Signature>,
    exports_all: bool,
    /// EUnit's header exports the tests.
    exports_tests: bool,
    /// In the order of their first definitions.
    names: Vec<Symbol>,
    functions: FxHashMap<Symbol, Namesakes>,
}

/// The functions of one name.
#[derive(Default)]
struct Namesakes {
    definitions: Vec<Definition>,
    parsed: OnceCell<Result<Vec<Function>>>,
}

enum Definition {
    Source(Form),
    /// Bytes of the debug information.
    Compiled(Rc<Beam>, Range<usize>),
}

pub(crate) struct Function {
    pub(crate) name: Symbol,
    pub(crate) arity: usize,
    pub(crate) clauses: Vec<Clause>,
    pub(crate) pos: Pos,
    pub(crate) end: Pos,
}

impl Module {
    fn new(name: Symbol, provider: Provider) -> Module {
        Module {
            name,
            provider,
            imports: FxHashMap::default(),
            records: FxHashMap::default(),
            attributes: Vec::new(),
            nifs: FxHashSet::default(),
            exports: FxHashSet::default(),
            exports_all: false,
            exports_tests: false,
            names: Vec::new(),
            functions: FxHashMap::default(),
        }
    }

    /// From the debug information of a `.beam`, whose parse transforms have run.
    pub(crate) fn of_beam(project: &Project, beam: Beam, provider: Provider) -> Result<Module> {
        let (mut module, beam) = (Module::new(beam.module, provider), Rc::new(beam));
        for (name, value) in &beam.attributes {
            if *name == sym!("record") {
                let file = unparsed(project, &beam, "a record", beam.record_text(value))?;
                module.declare_record(&mut Cursor::new(&file, &all_tokens(&file)))?;
            } else {
                module.declare(*name, value);
            }
        }
        for (name, bytes) in &beam.functions {
            module.define(*name, Definition::Compiled(beam.clone(), bytes.clone()));
        }
        Ok(module)
    }

    fn define(&mut self, name: Symbol, definition: Definition) {
        self.names.extend((!self.functions.contains_key(&name)).then_some(name));
        self.functions.entry(name).or_default().definitions.push(definition);
    }

    /// Whether it has a function of this name, which is known without parsing any.
    pub(crate) fn has_name(&self, name: Symbol) -> bool {
        self.functions.contains_key(&name)
    }

    /// Whether the function is exported if it is defined.
    pub(crate) fn exports(&self, (name, arity): Signature) -> bool {
        let is_test = || arity == 0 && (name.name().ends_with("_test") || name.name().ends_with("_test_"));
        self.exports_all || self.exports.contains(&(name, arity)) || (self.exports_tests && is_test())
    }

    pub(crate) fn function(&self, project: &Project, (name, arity): Signature) -> Result<Option<&Function>> {
        Ok(self.named(project, name)?.iter().find(|function| function.arity == arity))
    }

    pub(crate) fn functions(&self, project: &Project) -> Result<Vec<&Function>> {
        let named: Result<Vec<_>> = self.names.iter().map(|name| self.named(project, *name)).collect();
        Ok(named?.into_iter().flatten().collect())
    }

    fn named(&self, project: &Project, name: Symbol) -> Result<&[Function]> {
        let Some(Namesakes { definitions, parsed }) = self.functions.get(&name) else { return Ok(&[]) };
        let parse = || {
            let (mut all, mut budget): (Vec<Function>, _) = (Vec::new(), Budget::FULL);
            for definition in definitions {
                let new = definition.parse(project, name, &mut budget)?;
                if all.iter().any(|old| old.arity == new.arity) {
                    return Err(ParseError::new(new.pos, format!("{name}/{} is defined twice", new.arity)));
                }
                all.push(new);
            }
            Ok(all)
        };
        parsed.get_or_init(parse).as_deref().map_err(ParseError::clone)
    }
}

impl Definition {
    fn parse(&self, project: &Project, name: Symbol, budget: &mut Budget) -> Result<Function> {
        let (file, tokens) = match self {
            Definition::Source(form) => (form.file.clone(), form.tokens(budget)?),
            Definition::Compiled(beam, bytes) => {
                let (title, text) = beam.function_text(bytes.clone());
                let file = unparsed(project, beam, title.as_deref().unwrap_or(&name.name()), text)?;
                (file.clone(), all_tokens(&file))
            }
        };
        let mut cursor = Cursor::new(&file, &tokens);
        let pos = cursor.pos();
        let (name, clauses) = cursor.function_clauses(Cursor::atom)?;
        cursor.full_stop()?;
        let arity = clauses.first().map_or(0, |clause| clause.patterns.len());
        Ok(Function { name, arity, clauses, pos: cursor.close(pos), end: cursor.end() })
    }
}

/// A part of a `.beam` as a source of its own, so that it is compiled and shown like any other.
fn unparsed(project: &Project, beam: &Beam, part: &str, text: Option<String>) -> Result<Rc<SourceFile>> {
    let name = format!("{} ({part})", beam.file_name);
    let file = project.add_text(&name, text.as_deref().unwrap_or_default(), SourceKind::Library);
    match text {
        Some(_) => Ok(file),
        None => Err(ParseError::new(file.pos(0), format!("the debug information of {name} is damaged"))),
    }
}

fn all_tokens(file: &SourceFile) -> Vec<Token> {
    let mut tokens = tokenize(file.text(), 0..file.text().len());
    reserve_maybe(&mut tokens, file.text(), Some(true));
    tokens
}
