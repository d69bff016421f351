//! From saving a file until the stepper shows the change.

use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use criterion::Criterion;

use super::terminal::Stepper;
use super::{END, latency};

/// Between two saves, for the stepper to finish its search for findings.
const PAUSE: Duration = Duration::from_millis(700);

/// Changes the function that the cursor is in. The time includes the wait for the writing to settle.
pub fn reload(criterion: &mut Criterion, folder: &Path) {
    let text = fs::read_to_string(folder.join("wide.lfe")).unwrap();
    let (functions, path) = (text.matches("(defun handle-").count(), folder.join("edited.lfe"));
    for (place, function) in [("top", 1), ("middle", functions / 2), ("end", functions - 2)] {
        fs::write(&path, &text).unwrap();
        let mut stepper = Stepper::open(folder, "edited.lfe");
        stepper.press(END, |count| count.number == count.total && !count.is_open);
        stepper.jump(stepper.count().total * function as u64 / functions as u64 + 3);
        let mut version = 0;
        latency(criterion, &format!("wide.lfe reload at the {place}"), || {
            thread::sleep(PAUSE);
            version += 1;
            let mark = format!("(min 7777{version})");
            fs::write(&path, text.replacen(&format!("(min {function})"), &mark, 1)).unwrap();
            let time = stepper.press_for("", |screen| screen.contains(&mark));
            stepper.press("", |count| !count.is_open);
            time
        });
    }
}
