//! Erlang's run-time system: processes on a fixed schedule and a virtual clock, and what they share.
//!
//! All of it is persistent data in the machine's state, so a checkpoint replays it exactly.

pub(super) mod clock;
pub(crate) mod crashes;
pub(super) mod dictionary;
pub(crate) mod inspect;
pub(super) mod lifetime;
pub(crate) mod mailbox;
mod node;
pub(super) mod persistent;
pub(super) mod random;
pub(super) mod registry;
pub(crate) mod scheduler;
pub(super) mod signals;
pub(super) mod tables;
pub(super) mod timers;
pub(super) mod trial;

use rpds::{Queue, RedBlackTreeMap, RedBlackTreeSet};

pub(crate) use node::{Language, Node, language, language_mut, stack_trace};

use super::values::arguments::{badarg, option_list as options, pairs};
use crate::machine::{Code, Env, Fault, Machine, Outcome, Stack};
use crate::term::{Map, Name, Symbol, Term};

type Pid = u32;

/// The process that expands the program and calls `main`.
const MAIN: Pid = 0;

/// The most messages in one mailbox, objects in one table, or timers. Memory would allow several times
/// as many, but a program that never stops adding them should hear of it within seconds.
const MOST_ENTRIES: usize = 2_000_000;

/// An expression and its variables, where a step is shown.
type Place = (Code, Env);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Running,
    /// In `Runtime::ready`.
    Runnable,
    Waiting,
}

#[derive(Clone)]
struct Process {
    status: Status,
    /// Empty while it runs, for then the machine has it. Otherwise its top frame goes on from any value.
    stack: Stack,
    /// Where it last stopped, or where it starts.
    place: Option<Place>,
    has_started: bool,
    mailbox: mailbox::Mailbox,
    dictionary: Map,
    name: Option<Symbol>,
    traps_exits: bool,
    /// Whether its slice must not end now.
    is_atomic: bool,
    links: RedBlackTreeSet<Pid>,
    /// The monitors on it.
    watched_by: RedBlackTreeSet<u64>,
    /// The sender and reason of an exit signal that ends it when it next runs.
    killed: Option<(Pid, Term)>,
    /// The last exception that its own code raised, caught or not.
    last_raised: Option<Fault>,
}

impl Process {
    fn new(status: Status) -> Process {
        Process {
            status,
            stack: Stack::default(),
            place: None,
            has_started: status == Status::Running,
            mailbox: mailbox::Mailbox::default(),
            dictionary: Map::new(),
            name: None,
            traps_exits: false,
            is_atomic: false,
            links: RedBlackTreeSet::new(),
            watched_by: RedBlackTreeSet::new(),
            killed: None,
            last_raised: None,
        }
    }
}

#[derive(Clone)]
struct Runtime {
    /// The live processes. The one that `Machine::thread` names is always among them.
    processes: RedBlackTreeMap<Pid, Process>,
    last_pid: Pid,
    ready: Queue<Pid>,
    names: RedBlackTreeMap<Name, Pid>,
    monitors: RedBlackTreeMap<u64, signals::Monitor>,
    /// Microseconds since the run began.
    now: u64,
    /// When `statistics` last told the wall clock and the run time.
    stopwatches: [u64; 2],
    timers: timers::Timers,
    /// The last number given to a reference or a unique integer.
    serial: u64,
    tables: tables::Tables,
    persistent: Map,
    /// The latest first, each with the reason that its process ended with.
    crashes: crashes::Crashes,
    /// What `application`, `logger` and their kin keep.
    settings: Map,
    trial: trial::Trial,
}

impl Default for Runtime {
    fn default() -> Runtime {
        Runtime {
            processes: RedBlackTreeMap::new().insert(MAIN, Process::new(Status::Running)),
            last_pid: MAIN,
            ready: Queue::new(),
            names: RedBlackTreeMap::new(),
            monitors: RedBlackTreeMap::new(),
            now: 0,
            stopwatches: [0; 2],
            timers: timers::Timers::default(),
            serial: 0,
            tables: tables::Tables::default(),
            persistent: Map::new(),
            crashes: Default::default(),
            settings: Map::new(),
            trial: trial::Trial::default(),
        }
    }
}

impl Runtime {
    fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }
}

/// A process as it reads in a step or a message.
fn title(machine: &Machine, pid: Pid) -> String {
    let number = shown(machine, &Term::Pid(pid));
    let name = runtime(machine).processes.get(&pid).and_then(|process| process.name);
    match name.or((pid == MAIN).then(|| sym!("main"))) {
        Some(name) => format!("{name} {number}"),
        None => number,
    }
}

/// A term as it reads in a message, in the language of the program.
pub(crate) fn shown(machine: &Machine, term: &Term) -> String {
    crate::syntax::show_within(term, machine.dialect().notation(), 200)
}

fn runtime(machine: &Machine) -> &Runtime {
    &machine.state::<Node>().runtime
}

/// A macro can see all of the run-time system, so every change to it is an effect.
fn runtime_mut(machine: &mut Machine) -> &mut Runtime {
    machine.note_effect();
    &mut machine.state_mut::<Node>().runtime
}

fn current(machine: &Machine) -> &Process {
    runtime(machine).processes.get(&machine.thread).expect("the running process is live")
}

fn current_mut(machine: &mut Machine) -> &mut Process {
    let pid = machine.thread;
    runtime_mut(machine).processes.get_mut(&pid).expect("the running process is live")
}

/// Ends the run if a mailbox, a table or the timers hold too much.
fn check_count(count: usize, what: &str) -> Outcome<()> {
    if count > MOST_ENTRIES {
        return Err(Fault::limit(format!(
            "there are more than {MOST_ENTRIES} {what}, the most that there may be"
        )));
    }
    Ok(())
}

fn pid_of(term: &Term) -> Outcome<Pid> {
    match term {
        Term::Pid(pid) => Ok(*pid),
        _ => Err(badarg()),
    }
}

fn reference_of(term: &Term) -> Outcome<u64> {
    match term {
        Term::Reference(reference) => Ok(*reference),
        _ => Err(badarg()),
    }
}

/// The value of the option `#(key value)`.
fn option<'a>(options: &'a [Term], key: &str) -> Option<&'a Term> {
    options.iter().find_map(|option| match option.as_tuple()? {
        [name, value] if name.is(key) => Some(value),
        _ => None,
    })
}

fn or_undefined(value: Option<Term>) -> Term {
    value.unwrap_or_else(|| atom!("undefined"))
}
