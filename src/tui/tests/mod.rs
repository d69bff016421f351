//! Tests of the interface with no terminal: keys go in, and screens come out.

mod behaviour;
mod causes;
mod manual;
mod picture;
mod properties;
mod room;
mod screens;

use crossterm::event::{Event, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Size;
use unicode_width::UnicodeWidthStr;

use super::app::App;
use super::keymap::Key;
use super::settings::Settings;
use super::theme::Colours;
use crate::debugger::{Request, SAMPLES, Session};

struct User {
    app: App,
    size: Size,
}

/// Low limits keep endless programs quick in a debug build.
fn limited(mut request: Request) -> Request {
    (request.limits.depth, request.limits.fuel, request.limits.size) = (60, 50_000, 20_000);
    request
}

fn sample(name: &str) -> User {
    User::new(Some(SAMPLES.iter().find(|sample| sample.name == name).unwrap().request()))
}

fn program(name: &str, text: &str) -> User {
    User::new(Some(Request::default().for_text(name, text)))
}

fn lfe(text: &str) -> User {
    program("test.lfe", text)
}

impl User {
    fn new(request: Option<Request>) -> User {
        User::with(request, Settings::load(None, Colours::True).0)
    }

    fn with(request: Option<Request>, settings: Settings) -> User {
        let (session, size) = (request.map(|it| Session::open(&limited(it)).unwrap()), Size::new(80, 24));
        let mut user = User { app: App::new(session, None, settings, size), size };
        user.wait();
        user
    }

    fn wait(&mut self) -> &mut User {
        while self.app.has_work() {
            self.app.work();
        }
        self
    }

    fn sized(&mut self, width: u16, height: u16) -> &mut User {
        self.size = Size::new(width, height);
        self.app.handle(Event::Resize(width, height));
        self
    }

    /// Characters stand for themselves, and `{enter}` for a key by its name. It does not wait.
    fn send(&mut self, mut keys: &str) -> &mut User {
        while let Some(character) = keys.chars().next() {
            let named =
                keys.strip_prefix('{').and_then(|rest| rest.split_once('}')).filter(|it| it.0.len() > 1);
            let (name, rest) = named.unwrap_or(keys.split_at(character.len_utf8()));
            let Key { code, modifiers } = name.parse().unwrap();
            self.app.handle(Event::Key(KeyEvent::new(code, modifiers)));
            keys = rest;
        }
        self
    }

    fn keys(&mut self, keys: &str) -> &mut User {
        self.send(keys).wait()
    }

    fn command(&mut self, text: &str) -> &mut User {
        self.keys(&format!(":{text}{{enter}}"))
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut User {
        self.app.handle(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
        self
    }

    /// Clicks on the last place where the screen has this text.
    fn click(&mut self, text: &str) -> &mut User {
        let screen = self.text();
        let places =
            screen.lines().zip(0..).filter_map(|(line, row)| Some((line[..line.rfind(text)?].width(), row)));
        let (column, row) = places.last().unwrap_or_else(|| panic!("no {text} in\n{screen}"));
        self.mouse(MouseEventKind::Down(MouseButton::Left), column as u16, row).wait()
    }

    fn buffer(&mut self) -> Buffer {
        let mut terminal =
            ratatui::Terminal::new(TestBackend::new(self.size.width, self.size.height)).unwrap();
        terminal.draw(|frame| self.app.draw(frame)).unwrap().buffer.clone()
    }

    fn text(&mut self) -> String {
        let buffer = self.buffer();
        let rows = buffer.content.chunks(self.size.width.into()).map(|cells| {
            let mut line = String::new();
            for (column, cell) in cells.iter().enumerate() {
                // The cell after a wide character is covered by it.
                if column == 0 || cells[column - 1].symbol().width() < 2 {
                    line += cell.symbol();
                }
            }
            line.trim_end().to_owned() + "\n"
        });
        rows.collect()
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut User {
        let screen = self.text();
        assert!(screen.contains(text), "no `{text}` in\n{screen}");
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut User {
        let screen = self.text();
        assert!(!screen.contains(text), "`{text}` in\n{screen}");
        self
    }
}
