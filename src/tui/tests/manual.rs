//! Holds the generated parts of the manual to the code. `UPDATE_DOCS=1 cargo test --lib manual`
//! writes them anew.

use std::fs;
use std::path::Path;

use super::picture::svg;
use super::sample;
use crate::tui::action::{ACTIONS, COMMANDS, Group};
use crate::tui::keymap::Keymap;
use crate::tui::theme::ROLE_NAMES;

const MARKER: &str =
    "<!-- Generated from src/tui/action.rs by `UPDATE_DOCS=1 cargo test --lib manual`. -->\n";

fn page(name: &str) -> (std::path::PathBuf, String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name);
    (path.clone(), fs::read_to_string(path).unwrap_or_default())
}

fn hold(name: &str, wanted: &str) {
    let (path, text) = page(name);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(path, wanted).unwrap();
    } else {
        assert!(text == wanted, "docs/{name} is out of date: run UPDATE_DOCS=1 cargo test --lib manual");
    }
}

#[test]
fn the_key_tables_come_from_the_action_table() {
    let (keymap, text) = (Keymap::default(), page("keys.md").1);
    let mut wanted = format!("{}{MARKER}", text.split_once(MARKER).unwrap().0);
    for group in Group::ALL {
        wanted += &format!("\n## {}\n\n| Keys | Action | Does |\n|---|---|---|\n", group.title());
        for entry in ACTIONS.iter().filter(|entry| entry.group == group) {
            let keys: Vec<String> = keymap.keys(entry.action).map(|key| format!("`{key}`")).collect();
            wanted += &format!("| {} | `{}` | {} |\n", keys.join(" "), entry.name, entry.help);
        }
    }
    wanted += "\n## Commands\n\n| Command | Does |\n|---|---|\n";
    for command in COMMANDS {
        wanted += &format!("| `:{} {}` | {} |\n", command.name, command.operands, command.help);
    }
    hold("keys.md", &wanted);
}

#[test]
fn the_picture_is_a_real_screen() {
    hold("screen.svg", &svg(&sample("shapes.lfe").sized(104, 22).keys("ll").buffer()));
}

#[test]
fn every_style_is_documented() {
    let text = page("themes.md").1;
    for name in ROLE_NAMES {
        assert!(text.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn the_tour_can_be_followed() {
    let mut user = sample("capture.lfe");
    user.sees("step 0/")
        .sees("! 1 warning")
        .keys("G")
        .sees("│ false")
        .keys("gl")
        .sees("captures the caller's `value`");
    user.click("value value)))").keys("w").sees("got it as `second`");
    user.keys("{esc}.w").sees("`either` made value from its template");
    user.keys("{esc}")
        .command("break setting")
        .keys("c")
        .sees("*value    80")
        .keys("lll")
        .sees("value (outer)");

    let mut user = sample("endless.lfe");
    user.sees("↻ 2 loops")
        .keys("L")
        .sees("tick → tock → tick")
        .keys("jj{enter}")
        .sees("+ (stars (- (- 3 1) 1))");
    user.keys("{esc}nn>").sees("not 1, as 0 does not match");
}
