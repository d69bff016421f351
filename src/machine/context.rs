//! What stays fixed during a run: the program, its dialect and its limits.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::forms::Forms;
use super::memory::MemoryAccount;
use super::{Dialect, Endless, Tests};
use crate::project::Project;
use crate::term::{Pos, SourceFile, Sources, SymbolOwner};

/// How much of the program is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Its expansion. A dialect whose macros need the program runs it within a budget.
    Expand,
    /// Its evaluation too.
    Run,
}

/// Each field has a command-line flag of the same name with `--max-` in front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    /// Macro calls nested in one another.
    pub(crate) depth: u32,
    /// Nodes that expansion may add to one top-level form.
    pub(crate) size: u64,
    /// Pairs that the steps of one top-level form may hold on to.
    pub(crate) kept: u64,
    /// Calls' worth of work in one macro body.
    pub(crate) fuel: u64,
    /// Frames in one macro body; the running program gets four times as many.
    pub(crate) stack: usize,
    /// Brackets nested in a source file.
    pub(crate) nesting: usize,
    /// Atoms and lists in a source file.
    pub(crate) items: usize,
    /// Bytes in a source file.
    pub(crate) file_size: usize,
    /// Mebibytes that the run may hold.
    pub(crate) memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            depth: 100_000,
            size: 10_000_000,
            kept: 5_500_000,
            fuel: 10_000_000,
            stack: 2_000_000,
            nesting: 200_000,
            items: 8_000_000,
            file_size: 64 << 20,
            memory: 1300,
        }
    }
}

impl Limits {
    pub(crate) fn doubled(self) -> Limits {
        Limits {
            depth: self.depth.saturating_mul(2),
            size: self.size.saturating_mul(2),
            kept: self.kept.saturating_mul(2),
            fuel: self.fuel.saturating_mul(2),
            stack: self.stack.saturating_mul(2),
            nesting: self.nesting.saturating_mul(2),
            items: self.items.saturating_mul(2),
            file_size: self.file_size.saturating_mul(2),
            memory: self.memory.saturating_mul(2),
        }
    }
}

pub(crate) struct Context {
    pub(crate) dialect: &'static dyn Dialect,
    pub(crate) project: Rc<Project>,
    pub(crate) goal: Goal,
    pub(crate) limits: Limits,
    pub(super) file: RefCell<Option<Rc<SourceFile>>>,
    /// The text of `-e`.
    pub(crate) expression: Option<Rc<SourceFile>>,
    /// Whether the file makes steps although there is an expression.
    pub(crate) records_file: bool,
    /// The names and values of `-D`.
    pub(crate) defines: Vec<(String, Option<String>)>,
    /// The tests to run in place of the program.
    pub(crate) tests: Option<Tests>,
    /// By the first place of the file.
    pub(super) forms: RefCell<FxHashMap<Pos, Forms>>,
    /// How many forms of the opened file have been asked for, its end counting as one. Whoever wants to know resets it.
    pub(crate) reach: Cell<usize>,
    /// The turns at which the recording ran out of a budget; see `Budget`.
    pub(super) verdicts: RefCell<Vec<(u64, Endless)>>,
    pub(crate) memory: MemoryAccount,
    /// No term of this run may be used after it is dropped.
    pub(crate) symbols: Rc<SymbolOwner>,
}

impl Context {
    pub(crate) fn new(
        dialect: &'static dyn Dialect,
        project: Rc<Project>,
        goal: Goal,
        limits: Limits,
    ) -> Context {
        Context {
            dialect,
            project,
            goal,
            limits,
            file: RefCell::default(),
            expression: None,
            records_file: false,
            defines: Vec::new(),
            tests: None,
            forms: RefCell::default(),
            reach: Cell::new(0),
            verdicts: RefCell::default(),
            memory: MemoryAccount::open(),
            symbols: Rc::new(SymbolOwner::new()),
        }
    }

    pub(crate) fn sources(&self) -> &Sources {
        self.project.sources()
    }

    /// The opened file, as it stands now.
    pub(crate) fn file(&self) -> Option<Rc<SourceFile>> {
        self.file.borrow().clone()
    }

    pub(crate) fn with_file(self, file: Option<Rc<SourceFile>>) -> Context {
        self.file.replace(file);
        self
    }

    /// Whether both would do the same, given the same files.
    pub(crate) fn has_options_of(&self, other: &Context) -> bool {
        let options =
            |it: &Context| (it.dialect.id(), it.goal, it.limits, it.records_file, it.defines.clone());
        let expression = |it: &Context| it.expression.as_ref().map(|file| file.text().to_owned());
        options(self) == options(other)
            && expression(self) == expression(other)
            && self.tests.is_none()
            && other.tests.is_none()
    }
}
