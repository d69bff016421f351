//! Errors and warnings on screen: under the code, and in their list.

use super::action::Action;
use super::context::{Context, place_name};
use super::list::{Link, Row};
use super::text::{Styled, counted, grouped, join};
use super::theme::{Role, Sign};
use crate::debugger::{Call, Changes, Finding, Kind, LineMark};

/// Up to this many findings are listed in full; more get a line each.
const DETAILED: usize = 100;

/// How much of a message is quoted after a reload.
const NEWS: usize = 60;

/// The most other places of a finding that are named under the code.
const NOTES: usize = 4;

pub(super) fn sign_of(mark: impl Into<LineMark>) -> Sign {
    match mark.into() {
        LineMark::Breakpoint => ("●", Role::Breakpoint),
        LineMark::Loop => ("↻", Role::Error),
        LineMark::Error => ("✗", Role::Error),
        LineMark::Warning => ("!", Role::Warning),
        LineMark::Changed => ("~", Role::Changed),
    }
}

/// What to say once a reload is through. The findings that came and went are the news.
pub(super) fn after_reload(changes: &Changes) -> (Role, String) {
    let news = [(&changes.came, "new"), (&changes.went, "gone")].into_iter().filter_map(|(findings, how)| {
        let (_, message) = findings.iter().max_by_key(|it| it.0)?;
        let warnings = findings.iter().filter(|it| it.0 == Kind::Warning).count();
        let counts =
            [(findings.len() - warnings, "error"), (warnings, "warning")].into_iter().filter(|it| it.0 > 0);
        let counts: Vec<String> = counts.map(|(count, noun)| counted(count, noun)).collect();
        let brief: String =
            message.chars().take(NEWS).chain(message.chars().nth(NEWS).map(|_| '…')).collect();
        Some(format!("{} {how}: {brief}; ", counts.join(" and ")))
    });
    let forms = match changes.forms {
        0 => "no expansion changed".into(),
        count => format!("the expansion of {} changed, marked ~", counted(count, "form")),
    };
    let role = if changes.came.is_empty() { Role::Accent } else { Role::Warning };
    (role, format!("reloaded; {}{forms}", news.collect::<String>()))
}

pub(super) fn hint_lines(cx: &Context, finding: &Finding, width: usize) -> Vec<Styled> {
    // A proved fix says more than any advice.
    let hints = finding.hint.iter().filter(|_| finding.fix.is_none()).flat_map(|hint| hint.lines());
    hints.flat_map(|hint| cx.sentence(("→", Role::Plus), Role::Text, hint, width)).collect()
}

/// What happened, and the fix.
pub(super) fn explanation(cx: &Context, finding: &Finding, width: usize) -> Vec<Styled> {
    let fix = finding
        .fix
        .iter()
        .map(|fix| (("→", Role::Plus), format!("{} fixes it: {}", cx.key(Action::Fix), fix.title)));
    let notes = finding.notes.iter().map(|note| (("·", Role::Muted), note.clone()));
    notes.chain(fix).flat_map(|(sign, text)| cx.sentence(sign, Role::Text, &text, width)).collect()
}

fn call_lines(cx: &Context, calls: &[Call], at: &str, width: usize) -> Vec<Styled> {
    let lines = calls.iter().flat_map(|call| {
        let place =
            call.place.as_ref().map(|_| format!("{at} {}", cx.line_words(&call.place))).unwrap_or_default();
        let more =
            if call.omitted > 0 { format!(", and {} more", grouped(call.omitted)) } else { String::new() };
        cx.sentence((" ", Role::Text), Role::Muted, &format!("in {}{place}{more}", call.text), width)
    });
    lines.collect()
}

/// What goes under the code at a step where something is wrong.
pub(super) fn notes(cx: &Context, width: usize) -> Vec<Styled> {
    let mut notes = Vec::new();
    for finding in cx.findings() {
        let sign = sign_of(finding);
        let endless =
            finding.endless.as_ref().map(|it| format!("{}; {} shows why", it.outline, cx.key(Action::Loop)));
        notes.extend(cx.sentence(sign, sign.1, endless.as_ref().unwrap_or(&finding.message), width));
        notes.extend(explanation(cx, finding, width));
        // Source marks this step's own place, so only the finding's other places need words.
        let is_elsewhere =
            finding.position.is_some_and(|it| it < cx.moment.position) && finding.place != cx.moment.place;
        let own = format!("it went wrong here; {} goes there", cx.key(Action::Where));
        let related = finding
            .related
            .iter()
            .filter(|_| finding.endless.is_none())
            .map(|it| (Some(it.place.clone()), &it.label));
        let places = is_elsewhere.then(|| (finding.place.clone(), &own)).into_iter().chain(related);
        for (place, label) in
            places.filter(|it| it.0 != cx.moment.place && (it.0 != finding.place || is_elsewhere)).take(NOTES)
        {
            notes.extend(cx.sentence(
                ("·", Role::Muted),
                Role::Text,
                &format!("{}: {label}", cx.line_words(&place)),
                width,
            ));
        }
        notes.extend(call_lines(cx, &finding.stack, ", called at", width));
        notes.extend(call_lines(cx, &finding.chain, " at", width));
        notes.extend(hint_lines(cx, finding, width));
    }
    notes
}

pub(super) fn rows(cx: &Context, width: usize) -> Vec<Row<'_>> {
    let (theme, findings, mut rows) = (cx.theme(), cx.session.findings(), Vec::new());
    for (index, finding) in findings.iter().enumerate() {
        let (sign, link) = (sign_of(&**finding), Link::Finding(index));
        if findings.len() > DETAILED {
            let text = move || format!(" {}: {}", place_name(&finding.place), finding.message);
            let line = move || join([theme.line(sign.1, sign.0), theme.line(Role::Text, text())]);
            rows.push(Row::lazy(line).to(link).at(&finding.place));
            continue;
        }
        let code = if finding.has_telling_code() { format!("{}: ", finding.code) } else { String::new() };
        rows.extend(cx.linked(
            (sign, &(code + &finding.message)),
            (finding.step, &finding.place),
            link,
            width,
        ));
        rows.extend(explanation(cx, finding, width).into_iter().map(Row::from));
        for related in &finding.related {
            let (place, link) = (Some(related.place.clone()), Link::Place(related.place.clone()));
            rows.extend(cx.linked((("·", Role::Muted), &related.label), (None, &place), link, width));
        }
        rows.extend(hint_lines(cx, finding, width).into_iter().map(Row::from));
    }
    rows
}
