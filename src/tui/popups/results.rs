//! The file's tests, with their results.

use crate::debugger::TestStatus;
use crate::tui::context::Context;
use crate::tui::list::{Link, Row};
use crate::tui::theme::Role;

const STATES: [(TestStatus, &str, (&str, Role)); 4] = [
    (TestStatus::Failed, "failed", ("✗", Role::Error)),
    (TestStatus::Passed, "passed", ("✓", Role::Plus)),
    (TestStatus::Skipped, "skipped", ("-", Role::Muted)),
    (TestStatus::Running, "running", ("…", Role::Accent)),
];

pub(super) fn heading(cx: &Context) -> String {
    let counts = STATES.iter().map(|(status, word, _)| {
        (cx.session.test_results().iter().filter(|it| it.status == *status).count(), word)
    });
    counts.filter(|it| it.0 > 0).map(|(count, word)| format!("{count} {word}")).collect::<Vec<_>>().join(", ")
}

pub(super) fn rows(cx: &Context, width: usize) -> Vec<Row<'_>> {
    let rows = cx.session.test_results().iter().flat_map(|test| {
        let sign =
            STATES.iter().find(|state| state.0 == test.status).map_or((" ", Role::Text), |state| state.2);
        let link = Link::Test { name: test.name.clone(), has_failed: test.status == TestStatus::Failed };
        let mut rows = cx.linked((sign, &test.name), (None, &test.place), link, width);
        rows[0].is_notable = test.status == TestStatus::Failed;
        let why = test
            .failure
            .iter()
            .flat_map(|it| cx.sentence((" ", Role::Text), Role::Muted, &it.message, width));
        rows.into_iter().chain(why.map(Row::from))
    });
    rows.collect()
}
