//! Prints macrowalk's times beside those of LFE and Guile, where they are installed, and how its
//! time and memory grow with the work. Every time is the best of several runs.

mod programs;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// The two sides of a ratio take so many turns each, so that a busy minute slows both.
const TURNS: usize = 7;

/// In its turn, a command is repeated for this long.
const TURN: Duration = Duration::from_millis(500);

/// Each prints the microseconds that its work took inside a running system.
const LFE_EXPANDER: &str = "
    Expand = fun() ->
        {ok, Forms} = lfe_io:parse_file(\"wide.lfe\"),
        {ok, _, _, _} = lfe_macro:expand_fileforms(Forms, lfe_env:new(), true, false)
    end,
    io:write(lists:min([element(1, timer:tc(Expand)) || _ <- lists:seq(1, 3)])), halt().";
const LFE_INTERPRETER: &str = "
    {ok, Forms} = lfe_io:read_file(\"fib.lfe\"),
    Functions = [Function || [defun | Function] <- Forms],
    Program = lfe_macro:expand_expr_all([fletrec, Functions, [main]], lfe_env:new()),
    io:write(element(1, timer:tc(fun() -> lfe_eval:expr(Program) end))), halt().";
const COMPILE_AND_TEST: &str = "lfec tested.lfe && erl -noshell -eval 'ok = eunit:test(tested), halt().'";
const GUILE_EXPANDER: &str = "
    (define (expand port)
      (let ((form (read port)))
        (unless (eof-object? form)
          (if (eq? (car form) 'define-macro) (primitive-eval form) (macroexpand form))
          (expand port))))
    (define (time _)
      (let ((start (get-internal-real-time)))
        (call-with-input-file \"wide.scm\" expand)
        (quotient (* 1000000 (- (get-internal-real-time) start)) internal-time-units-per-second)))
    (display (apply min (map time (iota 3))))";

enum Peer {
    /// A command that is timed from start to exit.
    Cold(&'static [&'static str]),
    /// A command that prints its own time.
    Warm(&'static [&'static str]),
}

const COMPARISONS: [(&str, &str, Peer); 6] = [
    (
        "expand --flat wide.lfe",
        "LFE's expander, warm",
        Peer::Warm(&["erl", "-noshell", "-eval", LFE_EXPANDER]),
    ),
    ("expand --flat small.lfe", "`lfec -E`, cold", Peer::Cold(&["lfec", "-E", "small.lfe"])),
    ("run fib.lfe", "LFE's interpreter", Peer::Warm(&["erl", "-noshell", "-eval", LFE_INTERPRETER])),
    ("test tested.lfe", "`lfec`, then EUnit", Peer::Cold(&["sh", "-c", COMPILE_AND_TEST])),
    ("expand --flat wide.scm", "Guile's `macroexpand`, warm", Peer::Warm(&["guile", "-c", GUILE_EXPANDER])),
    ("run fib.scm", "`guile --no-auto-compile`", Peer::Cold(&["guile", "--no-auto-compile", "fib.scm"])),
];

/// Calls of functions that are loaded from the installed OTP.
const FIRST_CALLS: [&str; 4] = [
    "(digraph:new)",
    "(uri_string:parse \"https://example.org/a?b\")",
    "(erl_scan:string \"f(X) -> X.\")",
    "(erl_parse:parse_term '(#(atom 1 a) #(dot 1)))",
];

const SCALED: [&str; 5] = [
    "expand --flat wide.lfe",
    "expand --flat deep.lfe",
    "run fib.lfe",
    "expand --flat wide.scm",
    "run fib.scm",
];

#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    megabytes: f64,
}

impl Cost {
    const UNKNOWN: Cost = Cost { milliseconds: f64::INFINITY, megabytes: 0.0 };

    /// Keeps the best time and the most memory.
    fn add(&mut self, other: Cost) {
        self.milliseconds = self.milliseconds.min(other.milliseconds);
        self.megabytes = self.megabytes.max(other.megabytes);
    }
}

/// One turn of a command that is timed from start to exit.
fn cold(words: &[&str], folder: &Path) -> Result<Cost> {
    let (mut cost, first) = (Cost::UNKNOWN, Instant::now());
    while first.elapsed() < TURN {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(folder).stdout(Stdio::null());
        let start = Instant::now();
        let ended = command.spawn()?.wait4()?;
        let milliseconds = start.elapsed().as_secs_f64() * 1e3;
        ensure!(ended.status.success(), "{} failed", words[0]);
        cost.add(Cost { milliseconds, megabytes: ended.rusage.maxrss as f64 / 1e6 });
    }
    Ok(cost)
}

fn warm(words: &[&str], folder: &Path) -> Result<Cost> {
    let output = Command::new(words[0]).args(&words[1..]).current_dir(folder).output()?;
    ensure!(output.status.success(), "{} failed", words[0]);
    let printed = String::from_utf8_lossy(&output.stdout);
    let microseconds: f64 = printed.lines().last().context("nothing was printed")?.parse()?;
    Ok(Cost { milliseconds: microseconds / 1e3, ..Cost::UNKNOWN })
}

fn ours(work: &str, folder: &Path) -> Result<Cost> {
    let words: Vec<&str> = [env!("CARGO_BIN_EXE_macrowalk")].into_iter().chain(work.split(' ')).collect();
    cold(&words, folder)
}

fn in_turns(first: impl Fn() -> Result<Cost>, second: impl Fn() -> Result<Cost>) -> Result<(Cost, Cost)> {
    let mut costs = (Cost::UNKNOWN, Cost::UNKNOWN);
    for _ in 0..TURNS {
        costs.0.add(first()?);
        costs.1.add(second()?);
    }
    Ok(costs)
}

fn main() -> Result<()> {
    let (small, large) = (programs::write(1)?, programs::write(10)?);
    println!("| Work | macrowalk | Peer | Its time | Ratio |\n|---|---:|---|---:|---:|");
    for (work, name, peer) in COMPARISONS {
        let theirs = || match peer {
            Peer::Cold(words) => cold(words, &small),
            Peer::Warm(words) => warm(words, &small),
        };
        let (ours, theirs) = match in_turns(|| ours(work, &small), theirs) {
            Ok((ours, Cost { milliseconds, .. })) => {
                (ours, format!("{milliseconds:.0} ms | {:.1}", milliseconds / ours.milliseconds))
            }
            Err(error) => (ours(work, &small)?, format!("not measured: {error} |")),
        };
        println!("| `{work}` | {:.1} ms | {name} | {theirs} |", ours.milliseconds);
    }
    println!("\n| First call into OTP | Time added |\n|---|---:|");
    let run = |call| cold(&[env!("CARGO_BIN_EXE_macrowalk"), "run", "small.lfe", "-e", call], &small);
    for call in FIRST_CALLS {
        match in_turns(|| run("0"), || run(call)) {
            Ok((without, with)) => {
                println!("| `{call}` | {:.1} ms |", with.milliseconds - without.milliseconds)
            }
            Err(error) => println!("| `{call}` | not measured: {error} |"),
        }
    }
    println!("\n| Work | Scale 1 | Scale 10 | Growth | Memory at scale 10 |\n|---|---:|---:|---:|---:|");
    for work in SCALED {
        let (Cost { milliseconds: before, .. }, Cost { milliseconds, megabytes }) =
            in_turns(|| ours(work, &small), || ours(work, &large))?;
        let growth = milliseconds / before;
        println!("| `{work}` | {before:.1} ms | {milliseconds:.0} ms | {growth:.1} | {megabytes:.0} MB |");
    }
    Ok(())
}
