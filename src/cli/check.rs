//! `macrowalk check`.

use std::path::PathBuf;

use super::report;
use crate::analysis;
use crate::debugger::Request;
use crate::machine::Goal;

pub(super) fn run(paths: &[PathBuf], options: &Request, json: bool, deny_warnings: bool, color: bool) -> u8 {
    let mut code = 0;
    for path in paths {
        let Ok(mut timeline) = options.for_file(path).timeline(Goal::Expand) else { return 1 };
        timeline.record_all();
        let (machine, sources) = (timeline.recording(), timeline.context().sources());
        let failures = timeline.log().failures.iter().map(|failure| analysis::explain(machine, failure));
        for finding in failures.chain(analysis::warnings(machine)) {
            code = code.max(finding.exit_code()).max(deny_warnings.into());
            match json {
                true => println!("{}", report::json(sources, &finding, None)),
                false => eprintln!("{}", report::render(sources, &finding, color)),
            }
        }
    }
    code
}
