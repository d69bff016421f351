//! Which variable a name means, and how resolved code spells that.

use std::ops::Range;
use std::rc::Rc;

use super::{Piece, Resolver, datum, spelt_as};
use crate::dialect::scheme::expand::definitions::own_global;
use crate::dialect::scheme::forms::names_keyword;
use crate::dialect::scheme::hygiene::{
    Denotation, global_name, is_variable, look_up, module_of, standard, top_level,
};
use crate::dialect::scheme::library;
use crate::dialect::scheme::state::{Mark, ModuleId, ScopeId, state};
use crate::machine::{Definition, Level, Space};
use crate::term::{Rewrite, Symbol, Term};

enum Target {
    Local(usize),
    /// A pattern variable around the prompt, with its depth.
    Pattern(Symbol, usize),
    /// A variable that a top level lists, by its name in `Globals`.
    Declared(Symbol),
    /// A keyword or any other global variable, as this module has it.
    Free(Symbol, ModuleId),
    /// What a predefined macro means by the name.
    Standard(Symbol),
}

impl<'a> Resolver<'a> {
    /// The name in `Globals` of a variable that a module lists.
    fn declared(&self, name: Symbol, module: Option<ModuleId>) -> Option<Symbol> {
        top_level(self.machine, module?)
            .get(name, Space::Operator)
            .filter(|it| is_variable(it))?
            .form
            .as_symbol()
    }

    fn target(&self, mut name: Symbol) -> Target {
        if let Some(binder) = self.bound.get(&name).and_then(|binders| binders.last()) {
            return Target::Local(*binder);
        }
        let (state, mut id) = (state(self.machine), self.top_level);
        // The prompt has the variables of its step.
        let around = self.machine.is_forked().then(|| self.outer.get(name, Space::Operator)).flatten();
        if let Some(definition) = around.filter(|it| it.level == Level::Local) {
            let depth = Denotation::Defined(definition).pattern_depth();
            return depth.map_or(Target::Declared(name), |depth| Target::Pattern(name, depth));
        }
        loop {
            let module = module_of(self.machine, id);
            if let Some(global) = self.declared(name, module) {
                return Target::Declared(global);
            }
            let Some((inner, mark)) = Mark::of(name) else {
                return module.map_or(Target::Standard(name), |module| Target::Free(name, module));
            };
            id = state.marks.scope(mark);
            match id {
                ScopeId::Standard => return Target::Standard(inner.plain()),
                ScopeId::Empty => {
                    return Target::Declared(own_global(name, module.unwrap_or(state.modules.current)));
                }
                ScopeId::Local(_) => {
                    if let Some(binder) = self.binder_in(inner, id) {
                        return Target::Local(binder);
                    }
                }
                ScopeId::Module(_) => {}
            }
            name = inner;
        }
    }

    /// A macro's definition lies around each of its uses, so its variables are the outermost.
    fn binder_in(&self, name: Symbol, id: ScopeId) -> Option<usize> {
        let count = |known: Option<&Rc<Definition>>| known.map_or(0, |it| self.local_variables(it));
        let outside = count(self.outer.get(name, Space::Operator));
        let index = count(look_up(self.machine, name, id)).checked_sub(outside + 1)?;
        self.bound.get(&name)?.get(index).copied()
    }

    /// How many local variables there are among a definition and those that it shadows.
    fn local_variables(&self, newest: &Rc<Definition>) -> usize {
        let mut counted = self.counted.borrow_mut();
        let known = |definition: &Rc<Definition>| counted.get(&Rc::as_ptr(definition)).copied();
        let mut count = newest.history().find_map(known).unwrap_or(0);
        let uncounted: Vec<_> = newest.history().take_while(|it| known(it).is_none()).collect();
        for definition in uncounted.into_iter().rev() {
            count += usize::from(is_variable(definition) && definition.level == Level::Local);
            counted.insert(Rc::as_ptr(definition), count);
        }
        count
    }

    /// Whether `form` starts with a keyword that no variable hides.
    pub(super) fn is_core(&self, form: &Term) -> bool {
        let is_free = |head| matches!(self.target(head), Target::Free(..) | Target::Standard(_));
        form.head().is_some_and(|head| names_keyword(head) && is_free(head))
    }

    /// How resolved code spells a pattern variable, which sets it apart from every other name.
    fn pattern_variable(&self, target: &Target) -> Option<Symbol> {
        let (name, depth) = match *target {
            Target::Local(binder) => {
                let (name, depth) = (self.binders[binder].name, self.binders[binder].depth?);
                // Temporaries are all spelt alike.
                let marks = &state(self.machine).marks;
                let is_temporary =
                    Mark::of(name).is_some_and(|(_, mark)| marks.scope(mark) == ScopeId::Empty);
                (if is_temporary { Symbol::new(&format!("{name}.{binder}")) } else { name }, depth)
            }
            Target::Pattern(name, depth) => (name, depth),
            _ => return None,
        };
        Some(Mark::Pattern(depth as u32).unshown(name))
    }

    /// A template, or with `own` a pattern. Any name in it but a pattern variable keeps its marks.
    pub(super) fn syntax(&mut self, term: &Term, own: Option<Range<usize>>) {
        let variable = |part: &Term| {
            let target = self.target(part.as_symbol()?);
            let is_own =
                |own: &Range<usize>| matches!(target, Target::Local(binder) if own.contains(&binder));
            self.pattern_variable(&target).filter(|_| own.as_ref().is_none_or(is_own))
        };
        let marked = || {
            term.rewrite(|part| match variable(part) {
                Some(name) => Rewrite::Replace(Term::Symbol(name, part.origin())),
                None if part.is_pair() || part.as_tuple().is_some() => Rewrite::Enter(part.origin()),
                None => Rewrite::Keep,
            })
        };
        let has_variables = term.descendants().any(|part| variable(part).is_some());
        self.pieces.push(if has_variables { Piece::New(marked()) } else { Piece::Same });
    }

    pub(super) fn reference(&mut self, term: &'a Term) {
        let Some(name) = term.as_symbol() else { return self.pieces.push(datum(term)) };
        let target = self.target(name);
        let piece = match (self.pattern_variable(&target), target) {
            (Some(variable), _) | (_, Target::Pattern(variable, _)) => spelt_as(term, variable),
            (_, Target::Local(binder)) => {
                self.uncover(name.plain(), Some(binder));
                Piece::Variable(term, binder)
            }
            (_, Target::Declared(global)) => self.global(term, global),
            (_, Target::Standard(name)) => self.standard(term, name),
            (_, Target::Free(name, ModuleId::OPENED)) => spelt_as(term, self.uncover(name, None)),
            // A module that is still being read may define the name later.
            (_, Target::Free(name, module)) => {
                let is_final = state(self.machine).modules.get(module).is_loaded;
                if is_final && library::names_standard(name) {
                    self.standard(term, name)
                } else {
                    self.global(term, global_name(name, module))
                }
            }
        };
        self.pieces.push(piece);
    }

    fn is_local(&self, name: Symbol) -> bool {
        self.spelt.get(&name).is_some_and(|binders| !binders.is_empty())
    }

    fn standard(&mut self, term: &Term, name: Symbol) -> Piece<'a> {
        if !library::names_standard(name) {
            return spelt_as(term, self.uncover(name, None));
        }
        let is_hidden =
            self.is_local(name) || self.declared(name, module_of(self.machine, self.top_level)).is_some();
        spelt_as(term, if is_hidden { library::reserved_name(name) } else { standard(name) })
    }

    /// Another module's variable is spelt `(@@ module name)`, unless its own name means it here.
    fn global(&mut self, term: &Term, global: Symbol) -> Piece<'a> {
        let here = module_of(self.machine, self.top_level);
        match Mark::of(global) {
            Some((name, Mark::Standard)) => self.standard(term, name),
            Some((name, Mark::Module(module)))
                if Some(module) == here || self.declared(name, here) == Some(global) =>
            {
                self.uncover(name, None);
                spelt_as(term, global)
            }
            Some((_, Mark::Module(module))) => {
                let module = &state(self.machine).modules.get(module).name;
                let items =
                    [standard(sym!("@@")).into(), module.clone(), Term::Symbol(global, term.origin())];
                Piece::New(Term::list_from(items.into_iter(), Term::NIL, term.origin()))
            }
            _ => spelt_as(term, self.uncover(global, None)),
        }
    }

    /// Renames binders until `name` means `wanted`, or the global. The user's own names stay.
    fn uncover(&mut self, name: Symbol, wanted: Option<usize>) -> Symbol {
        let Some(namesakes) = self.spelt.get_mut(&name) else { return name };
        while let Some(&inner) = namesakes.last().filter(|inner| Some(**inner) != wanted) {
            match wanted {
                Some(wanted) if self.binders[wanted].is_renamed => break,
                Some(wanted) if self.binders[wanted].name != name && self.binders[inner].name == name => {
                    self.binders[wanted].is_renamed = true;
                }
                _ => {
                    self.binders[inner].is_renamed = true;
                    namesakes.pop();
                }
            }
        }
        name
    }
}
