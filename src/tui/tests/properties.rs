//! Seeded random walks over every sample.

use std::collections::HashMap;

use crossterm::event::{MouseButton, MouseEventKind};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::{User, sample};
use crate::debugger::SAMPLES;
use crate::tui::action::ACTIONS;

/// Runs `test` on each sample, with the same inputs every time.
fn on_every_sample<T: Strategy>(inputs: T, test: impl Fn(User, T::Value)) {
    let config = Config { cases: 1, failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    for (seed, name) in (0..).zip(SAMPLES.iter().map(|sample| sample.name)) {
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let outcome = TestRunner::new_with_rng(config.clone(), random).run(&inputs, |input| {
            test(sample(name), input);
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{name}: {failure}"));
    }
}

#[test]
fn any_walk_shows_the_same_screen_at_the_same_step() {
    let motions = select(
        &["l", "l", "l", "h", "h", "i", "i", "I", "o", "O", "g", "G", "n", "p", "}", "{", "jl", "xh"][..],
    );
    on_every_sample(prop::collection::vec(motions, 60), |mut user, walk| {
        let mut seen = HashMap::new();
        for keys in walk {
            // Esc takes away what a motion that was refused has left on screen.
            let screen = user.keys(keys).keys("{esc}").buffer();
            let header = screen.content[..80].iter().map(|cell| cell.symbol()).collect::<String>();
            assert_eq!(*seen.entry(header).or_insert_with(|| screen.clone()), screen);
        }
    });
}

#[derive(Clone, Debug)]
enum Input {
    Keys(String),
    Mouse(MouseEventKind, u16, u16),
    Resize(u16, u16),
}

#[test]
fn random_keys_clicks_and_resizes_never_panic() {
    // With `:` among them, chance could spell a command that writes a file.
    let keys = ACTIONS.iter().flat_map(|entry| entry.keys.split(' ')).filter(|key| !["+", ":"].contains(key));
    let keys: Vec<String> =
        keys.map(|key| if key.len() > 1 { format!("{{{key}}}") } else { key.into() }).collect();
    let commands = [
        "goto 7",
        "eval (+ 1 x)",
        "watch n",
        "break main",
        "break 9",
        "theme ansi",
        "ma{tab}",
        "line 99",
        "日本",
    ];
    let button = MouseButton::Left;
    let (press, drag) = (MouseEventKind::Down(button), MouseEventKind::Drag(button));
    let kinds = vec![press, press, drag, MouseEventKind::ScrollUp, MouseEventKind::ScrollDown];
    let input = prop_oneof![
        12 => select(keys).prop_map(Input::Keys),
        1 => select(commands.to_vec()).prop_map(|text| Input::Keys(format!("{{esc}}:{text}{{enter}}"))),
        4 => (select(kinds), 0..100_u16, 0..30_u16).prop_map(|(kind, x, y)| Input::Mouse(kind, x, y)),
        1 => (0..180_u16, 0..45_u16).prop_map(|(width, height)| Input::Resize(width, height)),
    ];
    on_every_sample(prop::collection::vec(input, 150), |mut user, inputs| {
        for input in inputs {
            match input {
                Input::Keys(keys) => user.send(&keys),
                Input::Mouse(kind, column, row) => user.mouse(kind, column, row),
                Input::Resize(width, height) => user.sized(width, height),
            };
            user.app.work();
            user.buffer();
        }
        user.sized(80, 24).keys("{esc}{esc}{esc}{esc}").sees("Environment").sees("$ENV");
    });
}
