//! Scopes, variables whose parts open on request, and expressions evaluated at a stop.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Adapter, Header, Outcome, response};
use crate::debugger::{Answer, Evaluation, Form, Frame};

/// How many characters of a value are shown, and of one that is to be copied.
const SHOWN: usize = 200;
const SHOWN_IN_FULL: usize = 100_000;

/// The most parts in one response, for an editor that does not ask for them by pages.
const MOST_PARTS: usize = 10_000;

/// How many slices an expression gets if the user typed it, and if the editor asks by itself.
const TYPED_SLICES: usize = 3000;
const UNASKED_SLICES: usize = 30;

#[derive(Clone)]
pub(super) enum Handle {
    /// The variables of a frame, or of the step itself.
    Environment(Option<Frame>),
    Definitions,
    /// The names of the macros that the language has.
    Predefined,
    Parts(Form),
}

pub(super) struct Evaluating {
    request: Header,
    evaluation: Evaluation,
    slices_left: usize,
    width: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Scopes {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Variables {
    variables_reference: usize,
    filter: Option<String>,
    start: Option<usize>,
    count: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Evaluate {
    expression: String,
    frame_id: Option<usize>,
    context: Option<String>,
}

impl Adapter {
    fn refer(&mut self, handle: Handle) -> usize {
        self.handles.push(handle);
        self.handles.len()
    }

    pub(super) fn scopes(&mut self, arguments: Scopes) -> Outcome {
        let frame = self.frame(arguments.frame_id)?;
        let [variables, definitions] =
            [Handle::Environment(frame), Handle::Definitions].map(|it| self.refer(it));
        Ok(json!({"scopes": [
            {"name": "Environment", "presentationHint": "locals", "variablesReference": variables, "expensive": false},
            {"name": "$ENV", "variablesReference": definitions, "expensive": false},
        ]}))
    }

    /// A variable, or with `field` as "result", the answer to `evaluate`.
    fn value(&mut self, field: &str, form: &Form, width: usize) -> Value {
        let count = Some(form.member_count()).filter(|count| *count > 0);
        let reference = count.map_or(0, |_| self.refer(Handle::Parts(form.clone())));
        json!({field: form.text_within(width), "variablesReference": reference, "indexedVariables": count})
    }

    fn variable(&mut self, name: String, form: &Form) -> Value {
        let mut variable = self.value("value", form, SHOWN);
        variable["name"] = name.into();
        variable
    }

    pub(super) fn variables(&mut self, arguments: Variables) -> Outcome {
        let handle =
            arguments.variables_reference.checked_sub(1).and_then(|index| self.handles.get(index)).cloned();
        let session = self.stopped()?;
        let moment = session.moment();
        let plain = |name: &str, value: &str| json!({"name": name, "value": value, "variablesReference": 0});
        let variables: Vec<Value> = match handle.ok_or("there is no such variable at this stop")? {
            Handle::Parts(_) if arguments.filter.as_deref() == Some("named") => Vec::new(),
            Handle::Parts(form) => {
                let count = arguments.count.filter(|count| *count > 0).unwrap_or(MOST_PARTS).min(MOST_PARTS);
                let members = form.members().skip(arguments.start.unwrap_or(0)).take(count);
                members.map(|(name, member)| self.variable(name, &member)).collect()
            }
            Handle::Environment(frame) => {
                let variables =
                    frame.map_or_else(|| moment.variables.clone(), |frame| session.inspect(&frame).0);
                // An editor tells variables apart by their names.
                let visible = variables.iter().filter(|it| !it.is_shadowed);
                visible.map(|it| self.variable(it.name.text(), &it.value)).collect()
            }
            Handle::Definitions => {
                let entries = moment.definitions.iter().map(|entry| match (&entry.value, &entry.place) {
                    (Some(value), _) => self.variable(entry.label.clone(), value),
                    (None, Some(place)) => {
                        plain(&entry.label, &format!("{}, line {}", entry.kind, place.line))
                    }
                    (None, None) => plain(&entry.label, entry.kind),
                });
                let mut entries: Vec<Value> = entries.collect();
                let (count, reference) =
                    (moment.predefined.len().to_string(), self.refer(Handle::Predefined));
                entries.push(
                    json!({"name": "predefined macros", "value": count, "variablesReference": reference}),
                );
                entries
            }
            Handle::Predefined => moment.predefined.iter().map(|name| plain(&name.text(), "macro")).collect(),
        };
        Ok(json!({"variables": variables}))
    }

    pub(super) fn evaluate(&mut self, request: &Header, arguments: Evaluate) -> Result<(), String> {
        let frame = arguments.frame_id.map_or(Ok(None), |id| self.frame(id))?;
        let evaluation = self.stopped()?.evaluate_in(&arguments.expression, frame.as_ref())?;
        let is_unasked = matches!(arguments.context.as_deref(), Some("hover" | "watch"));
        let (slices_left, width) =
            if is_unasked { (UNASKED_SLICES, SHOWN) } else { (TYPED_SLICES, SHOWN_IN_FULL) };
        self.evaluations.push(Evaluating { request: request.clone(), evaluation, slices_left, width });
        self.advance_evaluation();
        Ok(())
    }

    /// The newest goes first, so that one which does not end holds up no other.
    pub(super) fn advance_evaluation(&mut self) {
        let Some(mut it) = self.evaluations.pop() else { return };
        it.slices_left -= 1;
        let outcome = match it.evaluation.advance() {
            None if it.slices_left > 0 => return self.evaluations.push(it),
            None => Err("it takes too long".into()),
            Some(Err(why)) => Err(why),
            Some(Ok(Answer { value, output })) => {
                if !output.is_empty() {
                    self.event("output", json!({"category": "console", "output": output}));
                }
                Ok(self.value("result", &value, it.width))
            }
        };
        self.outbox.push(response(&it.request, outcome));
    }

    pub(super) fn cancel_evaluations(&mut self, is_chosen: impl Fn(&Header) -> bool) {
        let chosen = self.evaluations.extract_if(.., |it| is_chosen(&it.request));
        self.outbox.extend(chosen.map(|it| response(&it.request, Err("cancelled".into()))));
    }
}
