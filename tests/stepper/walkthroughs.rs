//! Each program of `programs/`, from its first screen to the cause of its fault.

use std::fs;

use tempfile::TempDir;

use super::{BINARY, Terminal};

const SIZES: [(u16, u16); 2] = [(80, 24), (200, 50)];

/// Runs `walk` on a copy of the program, at each size.
fn at_each_size(name: &str, walk: impl Fn(&mut Terminal)) {
    for size in SIZES {
        let folder = TempDir::new().unwrap();
        let program = format!("{}/tests/stepper/programs/{name}", env!("CARGO_MANIFEST_DIR"));
        fs::copy(program, folder.path().join(name)).unwrap();
        // Lower limits keep the endless programs quick in a debug build.
        let mut terminal = Terminal::sized(size, folder, &[BINARY, "--max-depth", "3000", name], &[]);
        walk(terminal.sees("step 0/").sees("$ENV"));
    }
}

impl Terminal {
    /// Waits for a sentence, however it is wrapped in the status line.
    fn reads(&mut self, sentence: &str) -> &mut Terminal {
        self.until(sentence, |it| {
            it.text().split_whitespace().collect::<Vec<_>>().join(" ").contains(sentence)
        })
    }

    /// Waits until the screen has been drawn to its last row, and finds none of these texts on it.
    fn lacks(&mut self, texts: &[&str]) -> &mut Terminal {
        self.until("a screen without core forms", |it| texts.iter().all(|text| !it.text().contains(text)))
    }
}

const CORE_FORMS: &[&str] =
    &["match-lambda", "define-function", "(call '", "(tuple '", "(list 'let", "(cons "];

#[test]
fn every_pane_shows_code_as_it_is_typed() {
    at_each_size("as-written.lfe", |terminal| {
        terminal.send("li").sees("Macro body").sees("▶ (defmacro logged (label form)").lacks(CORE_FORMS);
        terminal.send("l").reads("(result ,form) gives (result (* w h))").lacks(CORE_FORMS);
        terminal
            .send("ollli")
            .reads("enters area/1 at clause 2 of 2; not 1, as `#(square ,side) does not match");
        terminal.sees("▶   ((`#(oblong ,w ,h)) (logged \"area\" (* w h))))").lacks(CORE_FORMS);
        terminal
            .send("llll")
            .reads("(io:format \"~s is ~p~n\" (list \"area\" result)) gives ok")
            .lacks(CORE_FORMS);
        terminal
            .send("A")
            .sees("match-lambda")
            .sees("(call 'io 'format")
            .send("A")
            .sees("(io:format")
            .lacks(CORE_FORMS);
    });
}

#[test]
fn a_forgotten_splice_is_found_and_mended() {
    at_each_size("forgotten-splice.lfe", |terminal| {
        terminal
            .sees("1 loop")
            .send("f")
            .sees(" 6✗")
            .send(":fix\r")
            .sees("+  ((cons test rest) `(if ,test (every ,@rest) 'false)))");
        terminal.send("\r").reads("reloaded; 1 error gone").lacks(&["1 loop"]);
        assert!(
            fs::read_to_string(terminal.path("forgotten-splice.lfe")).unwrap().contains("(every ,@rest)")
        );
    });
}

#[test]
fn a_loop_of_fresh_names_is_not_told_to_raise_a_limit() {
    at_each_size("fresh-name-loop.lfe", |terminal| {
        terminal
            .sees("1 loop")
            .send("L")
            .sees("until-ok → until-ok")
            .reads("generated name")
            .lacks(&["raises the limit"]);
    });
}

#[test]
fn a_growing_loop_reads_as_a_few_turns_and_a_reason() {
    at_each_size("growing.lfe", |terminal| {
        terminal
            .sees("step 0/3000")
            .send("t")
            .sees("(power x (- 3 1))")
            .sees("▸ × 2,996  power")
            .sees("step 3000");
        terminal
            .sees("recurses on code where a value was meant")
            .send("jjj\r")
            .sees("step 4 ·")
            .lacks(&["×"]);
        terminal.send("h").sees("▸ × 2,996").send("tG1").sees("Stack  3,000").sees("▸ × 2,996  power");
    });
}

#[test]
fn a_servers_crash_leads_to_its_own_line_and_on_to_the_message_behind_it() {
    at_each_size("server-crash.lfe", |terminal| {
        terminal
            .sees("1 error")
            .send("G")
            .sees("18✗")
            .sees("line 13: it went wrong here")
            .lacks(&["guarded", "gen:", "answer"]);
        terminal.send("w").sees("13✗").sees("left   \"12\"").sees("line 18: this call fails with it");
        terminal.send("w").reads("\"12\" was sent here").sees("17▶");
    });
}

#[test]
#[ignore = "needs Erlang"]
fn a_failing_test_opens_at_its_assertion_and_leads_to_the_wrong_value() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/invoices/test/invoice-tests.lfe");
    let mut terminal =
        Terminal::start(TempDir::new().unwrap(), &[BINARY, file, "--test", "short_price"], &[]);
    terminal
        .sees("expected 250, got 205")
        .sees("✗   (assertEqual 250")
        .sees("from libraries")
        .lacks(CORE_FORMS);
    terminal.send("w").sees("follow this value").send("\r").sees("205 was computed here");
    terminal.send(":test\r").sees("1 failed, 2 passed");
}
