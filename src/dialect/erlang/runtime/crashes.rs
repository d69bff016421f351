//! When a process fails because another one has crashed, the crash is the fault to report.

use std::rc::Rc;

use super::{MAIN, current, current_mut, runtime, runtime_mut, title};
use crate::machine::{Crash, Fault, Flow, Machine, Warning};
use crate::term::Term;

/// How many crashes are remembered.
pub(super) type Crashes = [Option<(Term, Rc<Crash>)>; 4];

/// How deep in a reason another one is looked for, as in `#(badmatch #(error reason))`.
const DEPTH: usize = 3;

fn holds(outer: &Term, reason: &Term, depth: usize) -> bool {
    let items = outer.as_tuple().filter(|_| depth > 0).unwrap_or_default();
    outer.is_same(reason) || items.iter().take(4).any(|item| holds(item, reason, depth - 1))
}

/// The fault, with the crash that `reason` tells of.
pub(super) fn blamed(machine: &Machine, fault: Fault, reason: &Term) -> Fault {
    let mut crashes = runtime(machine).crashes.iter().flatten();
    match crashes.find(|(own, _)| holds(reason, own, DEPTH)) {
        Some((_, crash)) => fault.caused_by(crash.clone()),
        None => fault,
    }
}

/// Sees each exception as it is raised.
pub(crate) fn intercept(machine: &mut Machine, fault: &Fault) -> Option<Flow> {
    let (_, reason) = fault.exception()?;
    // A bare atom is the same in every process, and so proves nothing.
    let fault = if reason.size() > 1 { blamed(machine, fault.clone(), reason) } else { fault.clone() };
    if machine.thread != MAIN && fault.trace()?.site.is_some() {
        current_mut(machine).last_raised = Some(fault.clone());
    }
    fault.crash().is_some().then_some(Flow::Unwind(fault))
}

/// Notes that the running process ends with `reason`. It has crashed if that holds what its own code
/// last raised, also where a behaviour has caught that on the way.
pub(super) fn note_end(machine: &mut Machine, reason: &Term) {
    let Some(fault) = current(machine).last_raised.clone() else { return };
    let Some((class, raised)) = fault.exception().filter(|it| holds(reason, it.1, DEPTH)) else { return };
    if ["normal", "shutdown"].iter().any(|it| reason.is(it)) {
        return;
    }
    let process = format!("the process {}", title(machine, machine.thread));
    if !class.is("exit") && fault.crash().is_none() {
        let cause =
            fault.message().map_or_else(|| machine.dialect().describe(machine, class, raised), str::to_owned);
        let place = fault.place().or_else(|| machine.place_of(fault.trace()?.site?));
        let warning = Warning::remark("process-crash", format!("{process} crashed: {cause}"), place);
        machine.warn(Warning { hint: fault.hint().map(str::to_owned), ..warning });
    }
    let crash = fault.crash().cloned().unwrap_or_else(|| Rc::new(Crash { process, fault }));
    let crashes = &mut runtime_mut(machine).crashes;
    crashes.rotate_right(1);
    crashes[0] = Some((reason.clone(), crash));
}
