//! What the errors of the assertion macros mean: `{assertEqual, [{expected, E}, {value, V}, ...]}` and its kin.

use crate::term::Term;

/// The words for a failed assertion. `shown` writes a value in the language of the program, and `code`
/// tidies the text that a macro has made of a pattern.
pub(crate) fn describe_assertion(
    reason: &Term,
    shown: impl Fn(&Term) -> String,
    code: impl Fn(&str) -> String,
) -> Option<String> {
    let [name, details] = reason.as_tuple()? else { return None };
    let name = name.as_name().filter(|name| name.starts_with("assert"))?;
    let detail = |key: &str| {
        details.items().find_map(|item| {
            if let [it, value] = item.as_tuple()? { it.is(key).then_some(value) } else { None }
        })
    };
    let value = |key| detail(key).map(&shown);
    let text = |key| detail(key).map(|it| it.to_string_of_codes().unwrap_or_else(|| shown(it)));
    let pattern = || text("pattern").map(|it| code(&it));
    // It is written `{ Class , Term , [...] }`.
    let exception = || {
        let whole = text("pattern")?;
        let (class, term) = whole.strip_prefix("{ ")?.strip_suffix(" , [...] }")?.split_once(" , ")?;
        Some(format!(
            "{} that matches {}",
            code(class).trim_start_matches('\'').replace('_', "exception"),
            code(term)
        ))
    };
    let raised = || {
        let [class, reason, ..] = detail("unexpected_exception")?.as_tuple()? else { return None };
        Some(format!("the {} {}", shown(class), shown(reason)))
    };
    let got = || value("value").or_else(|| value("not_boolean"));
    let (expected, got) = match name.trim_end_matches("_failed") {
        "assert" | "assertNot" | "assertion" | "assertEqual" => (value("expected")?, got()?),
        "assertNotEqual" => ("anything else".into(), got()?),
        "assertMatch" => (format!("a match of {}", pattern()?), got()?),
        "assertNotMatch" => (format!("no match of {}", pattern()?), got()?),
        "assertException" => {
            let got = raised().or_else(|| Some(format!("the value {}", value("unexpected_success")?)))?;
            (format!("to catch the {}", exception().or_else(pattern)?), got)
        }
        "assertNotException" => (format!("no {}", exception().or_else(pattern)?), raised()?),
        _ => return None,
    };
    let comment = text("comment").map_or(String::new(), |comment| format!(" ({comment})"));
    Some(format!("the assertion fails: expected {expected}, got {got}{comment}"))
}
