//! Where each name in the source is defined, and where each definition is used.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Recording;
use crate::analysis::{self, Defined, Use};
use crate::debugger::{Language, Range};
use crate::machine::{Level, StepKind};
use crate::sorting::Sorting;
use crate::term::{Name, Pos, SourceFile, SourceKind, Term};

/// The most nodes of one expanded form that are searched for a name.
const SEARCHED_NODES: usize = 1_000_000;

/// What the occurrences of one name in the source stand for.
struct Resolver<'a> {
    recording: &'a Recording,
    /// The definition of the macro that was expanded for the name at a place, unless it is built in.
    macros: FxHashMap<Pos, Pos>,
    uses: FxHashMap<Pos, Use>,
    /// The top-level definitions of the name, a function's with its arity.
    globals: Vec<(Pos, Option<usize>)>,
}

impl Resolver<'_> {
    fn definitions(&self, occurrence: Pos) -> Vec<Pos> {
        if let Some(definition) = self.macros.get(&occurrence) {
            return vec![*definition];
        }
        let all = self.globals.iter();
        let exact: Vec<Pos> = match self.uses.get(&occurrence) {
            Some(Use::Local(binder)) => {
                return binder.origin().pos().or(self.recording.defined_at(binder)).into_iter().collect();
            }
            Some(Use::Call(count)) => all.clone().filter(|it| it.1 == Some(*count)).map(|it| it.0).collect(),
            None => all.clone().map(|it| it.0).filter(|it| *it == occurrence).collect(),
        };
        if exact.is_empty() { all.map(|it| it.0).collect() } else { exact }
    }
}

impl Recording {
    /// The files in the program's language that it has read, with their forms.
    fn written_files(&self) -> impl Iterator<Item = (Rc<SourceFile>, Vec<Term>)> {
        let context = self.timeline.context();
        let is_ours = |file: &Rc<SourceFile>| {
            let language = file.path().and_then(Language::by_extension);
            context.file().is_some_and(|main| main.is(file))
                || language.is_some_and(|it| it.id() == context.dialect.id())
        };
        context.sources().all().into_iter().filter(is_ours).map(|file| {
            let forms = (0..).map_while(|index| context.form(&file, index).ok().flatten()).collect();
            (file, forms)
        })
    }

    fn resolver(&self, name: &str) -> Resolver<'_> {
        let (context, machine) = (self.timeline.context(), self.timeline.recording());
        let is = |term: &Term, name: &str| term.as_symbol().is_some_and(|it| it.plain().is(name));
        let mut macros = FxHashMap::default();
        for step in self.timeline.steps().iter().filter(|step| step.definition.kind() == StepKind::Macro) {
            if let Some(head) =
                step.before.car().filter(|head| is(head, name)).and_then(|head| head.origin().pos())
            {
                let definition = self.defined_at(&step.definition.name);
                let is_own = step.definition.level != Level::Predefined
                    || step.definition.name.origin().step().is_some();
                macros
                    .extend(definition.filter(|_| is_own).into_iter().flat_map(|it| [(it, it), (head, it)]));
            }
        }
        let mentioning = self
            .timeline
            .log()
            .program
            .iter()
            .filter(|form| form.descendants().take(SEARCHED_NODES).any(|it| is(it, name)));
        let uses =
            context.symbols.owning(|| mentioning.flat_map(|form| analysis::uses(machine, form)).collect());
        let of_scope = machine
            .scope
            .definitions()
            .into_iter()
            .filter(|it| is(&it.name, name))
            .flat_map(|it| it.history());
        let mut globals: Vec<_> =
            of_scope.filter_map(|it| Some((self.defined_at(&it.name)?, None))).collect();
        let mut other = None;
        for (defined, form) in self.defined_names().filter(|(defined, _)| is(defined, name)) {
            match (self.defined_by(form), self.defined_at(defined)) {
                (Defined::Function { arity }, Some(place)) => globals.insert(0, (place, Some(arity))),
                (_, place) => other = other.or(place),
            }
        }
        // What only declares or assigns a name that is defined elsewhere is no definition.
        if globals.is_empty() {
            let places = other.map_or_else(|| self.defined_elsewhere(name), |place| vec![place]);
            globals.extend(places.into_iter().map(|place| (place, None)));
        }
        let mut seen = FxHashSet::default();
        globals.retain(|(place, _)| seen.insert(*place));
        globals.order();
        Resolver { recording: self, macros, uses, globals }
    }

    /// The definitions of a name in the modules and libraries that the program has read. A name with
    /// something before its barest spelling belongs to the file of that name.
    fn defined_elsewhere(&self, name: &str) -> Vec<Pos> {
        let (dialect, bare) = (self.timeline.context().dialect, self.bare(name));
        let module =
            name.strip_suffix(bare).unwrap_or_default().trim_end_matches(|it: char| !it.is_alphanumeric());
        let is_candidate = |file: &SourceFile| {
            module.is_empty() || Path::new(file.name()).file_stem().is_some_and(|it| it == module)
        };
        let forms = self.written_files().filter(|(file, _)| is_candidate(file)).flat_map(|(_, forms)| forms);
        let places = |form: Term| {
            // A library's definitions stand in a form or two of its own.
            let nested = form
                .items()
                .flat_map(|item| [item].into_iter().chain(item.items()))
                .filter(|_| module.is_empty() && dialect.expands_by_running());
            let names = [&form].into_iter().chain(nested).filter_map(|form| dialect.defined_name(form));
            names.filter(|it| it.is(bare)).filter_map(|it| it.origin().pos()).collect::<Vec<_>>()
        };
        forms.flat_map(places).collect()
    }

    fn bare<'a>(&self, name: &'a str) -> &'a str {
        self.timeline.context().dialect.spellings(name).pop().unwrap_or(name)
    }

    /// The name at a place of the opened file, without its module, and where it is defined.
    pub(crate) fn definitions_at(&self, line: usize, column: usize) -> Option<(String, Vec<Range>)> {
        let term = self.terms_around(self.pos_at(line, column)?).pop()?;
        // A function as a value may be one token, as `#'f/1` is.
        let symbol =
            if term.is_pair() { term.nth(1).filter(|it| it.origin() == term.origin())? } else { &term };
        let name = symbol.as_name()?;
        let places = self.resolver(&name).definitions(symbol.origin().pos()?);
        Some((
            self.bare(&name).to_owned(),
            places.into_iter().filter_map(|pos| self.range(Some(pos))).collect(),
        ))
    }

    /// Where the user's files spell a name for a definition that `is_wanted`, that definition included.
    pub(crate) fn references(&self, bare: &str, is_wanted: impl Fn(&Range) -> bool) -> Vec<Range> {
        let notation = self.timeline.context().dialect.notation();
        let (mut resolvers, mut found) = (FxHashMap::<Name, Resolver<'_>>::default(), Vec::new());
        for (_, forms) in self.written_files().filter(|(file, _)| file.kind() == SourceKind::User) {
            let mut quoted = None;
            for term in forms.iter().flat_map(Term::descendants) {
                if notation.mark_of(term) == Some("'") {
                    quoted = term.nth(1).and_then(|it| it.origin().pos());
                }
                let name = term.as_name().filter(|name| name.contains(bare) && self.bare(name) == bare);
                let Some((name, pos)) = name.zip(term.origin().pos()).filter(|it| Some(it.1) != quoted)
                else {
                    continue;
                };
                let resolver = resolvers.entry(name.clone()).or_insert_with(|| self.resolver(&name));
                if resolver
                    .definitions(pos)
                    .into_iter()
                    .any(|it| self.range(Some(it)).is_some_and(|it| is_wanted(&it)))
                {
                    found.extend(self.range(Some(pos)));
                }
            }
        }
        found
    }

    /// The start of the top-level form around a place, as a file and a byte.
    pub(crate) fn top_level_around(&self, place: &Range) -> Option<(Rc<str>, usize)> {
        let source = self.source(&place.file)?;
        Some((place.file.clone(), source.0.outermost_start(source.bytes(place).start)))
    }
}
