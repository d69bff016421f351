//! The whole interface: a stepper, the picker of samples, or the picker in front of a stepper.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crossterm::event::{Event, KeyEventKind, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::Size;

use super::editor::Place;
use super::geometry::SMALLEST;
use super::picker::{Choice, Picker};
use super::settings::Settings;
use super::stepper::Stepper;
use super::text::put_all;
use super::theme::Role;
use crate::debugger::{Motion, Session};

/// What the interface asks of the world.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Quit,
    Suspend,
    Copy(String),
    Edit(Place),
}

pub(super) struct App {
    stepper: Option<Stepper>,
    picker: Option<Picker>,
    size: Size,
    effect: Option<Effect>,
}

/// Keys work on a screen that is too small to draw on, as if it were the smallest that is not.
fn usable(size: Size) -> Size {
    Size::new(size.width.max(SMALLEST.width), size.height.max(SMALLEST.height))
}

impl App {
    pub(super) fn new(session: Option<Session>, line: Option<usize>, settings: Settings, size: Size) -> App {
        let picker = session.is_none().then(|| Picker::new(settings.clone()));
        let mut stepper = session.map(|session| Stepper::new(session, settings, usable(size)));
        if let Some((stepper, line)) = stepper.as_mut().zip(line) {
            stepper.go(Motion::Line(line));
        }
        App { stepper, picker, size, effect: None }
    }

    /// Returns whether the screen may have changed.
    pub(super) fn handle(&mut self, event: Event) -> bool {
        match (event, &mut self.picker, &mut self.stepper) {
            (Event::Resize(width, height), ..) => self.resize(Size::new(width, height)),
            (Event::Key(key), ..) if key.kind == KeyEventKind::Release => return false,
            (Event::Mouse(mouse), ..) if mouse.kind == MouseEventKind::Moved => return false,
            (Event::Key(key), None, Some(stepper)) => stepper.press(key.into()),
            (Event::Mouse(mouse), None, Some(stepper)) => stepper.point(mouse),
            (event, Some(picker), _) => {
                if let Some(choice) = picker.handle(&event, usable(self.size)) {
                    self.choose(choice);
                }
            }
            _ => return false,
        }
        self.offer_samples();
        true
    }

    fn offer_samples(&mut self) {
        if let Some(stepper) = &mut self.stepper
            && std::mem::take(&mut stepper.wants_samples)
        {
            self.picker = Some(Picker::new(stepper.cx.settings.clone()));
        }
    }

    fn choose(&mut self, choice: Choice) {
        match choice {
            Choice::Effect(effect) => self.effect = Some(effect),
            Choice::Close if self.stepper.is_some() => self.picker = None,
            Choice::Close => {}
            Choice::Open(sample) => match Session::open(&sample.request()) {
                Ok(session) => {
                    let settings = self.picker.take().map(|picker| picker.settings);
                    self.stepper =
                        settings.map(|settings| Stepper::new(session, settings, usable(self.size)));
                }
                Err(error) => self.complain(error.to_string()),
            },
        }
    }

    fn resize(&mut self, size: Size) {
        self.size = size;
        if let Some(stepper) = &mut self.stepper {
            stepper.size = usable(size);
        }
    }

    pub(super) fn draw(&mut self, frame: &mut Frame<'_>) {
        let area = frame.area();
        self.resize(area.as_size());
        let settings = self.picker.as_ref().map(|picker| &picker.settings);
        let Some(Settings { theme, .. }) = settings.or(self.stepper.as_ref().map(|it| &it.cx.settings))
        else {
            return;
        };
        frame.buffer_mut().set_style(area, theme[Role::Text]);
        if usable(self.size) != self.size {
            let text = format!(
                "too small: the terminal is {}x{} and must be {}x{}",
                area.width, area.height, SMALLEST.width, SMALLEST.height
            );
            put_all(frame.buffer_mut(), area, &theme.paragraph(Role::Warning, &text, area.width.into()));
        } else if let Some(picker) = &self.picker {
            picker.draw(frame.buffer_mut(), self.stepper.is_some());
        } else if let Some(stepper) = &mut self.stepper {
            stepper.draw(frame);
        }
    }

    pub(super) fn has_work(&self) -> bool {
        self.stepper.as_ref().is_some_and(Stepper::has_work)
    }

    /// Whether something that the user asked for is still under way.
    pub(super) fn is_busy(&self) -> bool {
        self.stepper.as_ref().is_some_and(Stepper::is_busy)
    }

    pub(super) fn work(&mut self) {
        self.stepper.iter_mut().for_each(Stepper::work);
        self.offer_samples();
    }

    pub(super) fn next_effect(&mut self) -> Option<Effect> {
        self.effect.take().or_else(|| self.stepper.as_mut()?.effects.pop_front())
    }

    pub(super) fn files(&self) -> BTreeSet<PathBuf> {
        self.stepper.as_ref().map(|it| it.cx.session.watched_files()).unwrap_or_default()
    }

    pub(super) fn saw_a_save(&mut self) {
        self.stepper.iter_mut().for_each(Stepper::saw_a_save);
    }

    pub(super) fn complain(&mut self, complaint: String) {
        match (&mut self.picker, &mut self.stepper) {
            (Some(picker), _) => picker.complaint = Some(complaint),
            (None, Some(stepper)) => stepper.cx.complain(complaint),
            (None, None) => {}
        }
    }
}
