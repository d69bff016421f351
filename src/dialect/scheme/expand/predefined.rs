//! The predefined macros: those of `prelude.scm`, and the few that need Rust.

use std::rc::Rc;

use super::{quasiquote, rules};
use crate::dialect::scheme::forms::Core;
use crate::dialect::scheme::hygiene::standard;
use crate::dialect::scheme::library::{FEATURES, error::MESSAGE_CHARS};
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::{ScopeId, state_mut};
use crate::machine::{
    Definition, Endless, Fault, Flow, Level, Lineage, Machine, Outcome, Scope, StepKind, Transformer, reserve,
};
use crate::term::{SourceFile, Symbol, Term, meter};

const PRELUDE: &str = include_str!("prelude.scm");

/// How deep a requirement of `cond-expand` may nest.
const REQUIREMENT_DEPTH: u32 = 64;

#[derive(Clone, Copy)]
struct Native {
    kind: StepKind,
    expand: fn(&Machine, &Term) -> Outcome,
}

const INCLUDE: Native = Native { kind: StepKind::Include, expand: include };

const NATIVE: [(&str, Native); 4] = [
    ("quasiquote", Native { kind: StepKind::Macro, expand: |_, call| quasiquote::expand(call) }),
    ("cond-expand", Native { kind: StepKind::Macro, expand: |_, call| cond_expand(call) }),
    ("syntax-error", Native { kind: StepKind::Macro, expand: |_, call| Err(syntax_error(call)) }),
    ("include", INCLUDE),
];

impl Transformer for Native {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
        (self.expand)(machine, call).map(Flow::Return)
    }

    fn kind(&self) -> StepKind {
        self.kind
    }

    fn is_hygienic(&self) -> bool {
        true
    }
}

pub(crate) fn define_all(machine: &mut Machine) -> Outcome<()> {
    let mut scope = Scope::default();
    for (name, native) in NATIVE {
        scope.define(Definition::of_macro(&Term::symbol(name), native, &Term::NIL, Level::Predefined));
    }
    let context = machine.context();
    for form in context.forms(&context.project.built_in("prelude.scm", PRELUDE))? {
        if let Some(Core::DefineSyntax(name, written)) = Core::parse(&form) {
            let rules = rules::parse(written, ScopeId::Standard)?;
            scope.define(Definition::of_macro(name, rules, &form, Level::Predefined));
        }
    }
    state_mut(machine).standard = scope.clone();
    machine.scope = scope;
    Ok(())
}

/// At top level, loading a file that is named outright is including it.
pub(crate) fn load_as_include(form: &Term) -> Option<Rc<Definition>> {
    let [name] = form.operands_of("load")?.exactly()?;
    name.as_text()
        .map(|_| Rc::new(Definition::of_macro(&atom!("load"), INCLUDE, &Term::NIL, Level::Predefined)))
}

fn begin(forms: Term) -> Term {
    Term::cons(standard(sym!("begin")).into(), forms)
}

fn include(machine: &Machine, call: &Term) -> Outcome {
    let (mut forms, mut nodes) = (Vec::new(), 0);
    for file in included_files(machine, call)? {
        check_acyclic(machine, call, &file)?;
        for form in machine.context().forms(&file)? {
            nodes += form.size() as usize;
            forms.push(form);
        }
        reserve(nodes, meter::PAIR_BYTES)?;
    }
    Ok(begin(Term::list(forms)))
}

fn file_holding(machine: &Machine, call: &Term) -> Option<Rc<SourceFile>> {
    machine.context().sources().file_of(call.origin().pos()?)
}

fn included_files(machine: &Machine, call: &Term) -> Outcome<Vec<Rc<SourceFile>>> {
    let (project, from) = (&machine.context().project, file_holding(machine, call));
    let load = |name: &Term| {
        let unnamed = || Fault::fatal(format!("a file's name must be a string, not {}", brief(name)));
        let path = project.find_include(name.as_text().ok_or_else(unnamed)?, from.as_deref());
        project.load(&path.map_err(|miss| Fault::fatal(miss.to_string()))?).map_err(|error| {
            if error.is_limit() { Fault::limit(error.to_string()) } else { Fault::fatal(error.to_string()) }
        })
    };
    call.skip(1).items().map(load).collect()
}

/// Refuses a file that the chain of inclusions around `call` has passed through.
fn check_acyclic(machine: &Machine, call: &Term, file: &Rc<SourceFile>) -> Outcome<()> {
    let chain = machine.running_macro().into_iter().flat_map(|running| running.chain().skip(1));
    let is_inclusion = |outer: &&Lineage| outer.definition.kind() == StepKind::Include;
    let calls = std::iter::once(call).chain(chain.filter(is_inclusion).map(|outer| &outer.call));
    let mut names = vec![file.name().to_owned()];
    for holder in calls.filter_map(|call| file_holding(machine, call)) {
        names.push(holder.name().to_owned());
        if Rc::ptr_eq(&holder, file) {
            names.reverse();
            return Err(Fault::endless(Endless::Include(names)));
        }
    }
    Ok(())
}

fn cond_expand(call: &Term) -> Outcome {
    for clause in call.skip(1).items() {
        let malformed = || Fault::fatal(format!("malformed `cond-expand` clause: {}", brief(clause)));
        let (requirement, forms) = clause.split().ok_or_else(malformed)?;
        if is_met(requirement, 0).ok_or_else(malformed)? {
            return Ok(begin(forms.clone()));
        }
    }
    Ok(begin(Term::NIL))
}

fn is_met(requirement: &Term, depth: u32) -> Option<bool> {
    if let Some(feature) = requirement.as_symbol().map(Symbol::name) {
        return Some(feature == "else" || feature.is_among(&FEATURES));
    }
    let operands = requirement.cdr().filter(|_| depth < REQUIREMENT_DEPTH)?;
    let answers = || operands.items().map(|inner| is_met(inner, depth + 1)).collect::<Option<Vec<bool>>>();
    match &*requirement.head_name() {
        "and" => Some(!answers()?.contains(&false)),
        "or" => Some(answers()?.contains(&true)),
        "not" => Some(answers()? == [false]),
        "library" => Some(operands.car()?.head_name() == "scheme"),
        _ => None,
    }
}

fn syntax_error(call: &Term) -> Fault {
    let words = call.skip(1).items().map(|part| part.as_text().map_or_else(|| brief(part), str::to_owned));
    let spaced =
        words.flat_map(|word| [' '].into_iter().chain(word.chars()).take(MESSAGE_CHARS).collect::<Vec<_>>());
    Fault::fatal(spaced.skip(1).take(MESSAGE_CHARS).collect::<String>())
}
