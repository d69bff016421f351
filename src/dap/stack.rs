//! Processes as threads, and the calls in progress as frames.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Adapter, Outcome};
use crate::debugger::{Frame, Moment, Phase};

/// The frame that shows generated code comes last, and has the variables of the first. Higher ids are
/// those of `Adapter::waiting_frames`.
const GENERATED: usize = 1_000_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StackTrace {
    thread_id: u64,
    start_frame: Option<usize>,
    levels: Option<usize>,
}

/// Threads count from 1.
pub(super) fn thread_id(moment: &Moment) -> u64 {
    moment.process.as_ref().map_or(0, |process| u64::from(process.id)) + 1
}

fn frame(id: usize, name: &str, mut place: Value) -> Value {
    (place["id"], place["name"]) = (id.into(), name.into());
    place
}

impl Adapter {
    /// The frame that has an id; `None` for the innermost one of the running process, which is the step itself.
    pub(super) fn frame(&mut self, id: usize) -> Result<Option<Frame>, String> {
        let moment = self.stopped()?.moment();
        let found = match id {
            1 | GENERATED => return Ok(None),
            ..GENERATED => id.checked_sub(1).and_then(|index| moment.frames.get(index)),
            _ => self.waiting_frames.get(id - GENERATED - 1),
        };
        found.cloned().map(Some).ok_or_else(|| format!("there is no frame {id}"))
    }

    pub(super) fn threads(&mut self) -> Outcome {
        let moment = self.session.as_mut().map(|session| session.moment());
        let threads: Vec<Value> = match moment.as_ref().and_then(|moment| moment.process.as_ref()) {
            None => vec![json!({"id": 1, "name": "main"})],
            Some(process) => {
                let mut all: Vec<_> = process.other_ids.iter().zip(&process.others).collect();
                all.push((&process.id, &process.name));
                all.sort_unstable();
                all.into_iter().map(|(id, name)| json!({"id": u64::from(*id) + 1, "name": name})).collect()
            }
        };
        Ok(json!({"threads": threads}))
    }

    pub(super) fn stack_trace(&mut self, arguments: StackTrace) -> Outcome {
        let moment = self.stopped()?.moment();
        let frames = if arguments.thread_id == thread_id(&moment) {
            self.frames(&moment)?
        } else {
            self.frames_of_waiting(arguments.thread_id)?
        };
        let levels = arguments.levels.filter(|levels| *levels > 0).unwrap_or(usize::MAX);
        let asked: Vec<&Value> =
            frames.iter().skip(arguments.start_frame.unwrap_or(0)).take(levels).collect();
        Ok(json!({"stackFrames": asked, "totalFrames": frames.len()}))
    }

    fn frames_of_waiting(&mut self, thread: u64) -> Result<Vec<Value>, String> {
        let process = thread.checked_sub(1).and_then(|id| u32::try_from(id).ok());
        let session = self.stopped()?;
        let waiting = process.map(|id| session.frames_of_process(id)).unwrap_or_default();
        let mut listed = Vec::new();
        for it in waiting {
            listed.push(frame(
                GENERATED + 1 + self.waiting_frames.len(),
                &it.name,
                self.place(it.place.as_ref()),
            ));
            self.waiting_frames.push(it);
        }
        Ok(listed)
    }

    fn frames(&mut self, moment: &Moment) -> Result<Vec<Value>, String> {
        let session = self.stopped()?;
        let (main, line) = (session.main_source(), session.first_line());
        let is_generated =
            moment.replaced.is_some() || moment.maker.is_some_and(|step| session.rank(step).is_some());
        let start =
            main.as_ref().filter(|_| moment.phase == Phase::Start).map(|it| it.range(it.line_span(line)));
        let top = moment
            .place
            .as_ref()
            .or(moment.frames.first().and_then(|it| it.place.as_ref()))
            .or(start.as_ref());
        let mut frames =
            vec![frame(1, moment.frames.first().map_or("start", |it| &it.name), self.place(top))];
        for (index, outer) in moment.frames.iter().enumerate().skip(1) {
            frames.push(frame(index + 1, &outer.name, self.place(outer.place.as_ref())));
        }
        if let Some(code) = moment.code.as_ref().filter(|_| is_generated) {
            // With the program's extension, the editor colours it as it does the program.
            let extension = main.as_ref().and_then(|it| Path::new(it.name()).extension()).unwrap_or_default();
            let name = Path::new("generated").with_extension(extension);
            frames.push(frame(
                GENERATED,
                "generated code",
                self.generated_place(&name.to_string_lossy(), code),
            ));
        }
        Ok(frames)
    }

    pub(super) fn exception_info(&mut self) -> Outcome {
        let failure = self.stopped()?.moment().failure.clone().ok_or("this step is no error")?;
        let lines: Vec<&str> = [&failure.message]
            .into_iter()
            .chain(failure.sentences())
            .chain(&failure.hint)
            .map(|it| &**it)
            .collect();
        Ok(json!({"exceptionId": failure.code, "description": lines.join("\n"), "breakMode": "unhandled"}))
    }
}
