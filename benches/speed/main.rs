//! Times the real binary: whole commands, the stepper from a key to its screen, and the language server.

mod checking;
mod editor;
mod folds;
#[path = "../programs/mod.rs"]
mod programs;
mod reload;
mod terminal;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use editor::Editor;
use terminal::Stepper;

const END: &str = "G";
const BACK: &str = "I";

/// A line of a process's status, where the system has one.
fn memory(process: Option<u32>, field: &str) -> String {
    let status = process.and_then(|id| std::fs::read_to_string(format!("/proc/{id}/status")).ok());
    let figure =
        status.as_deref().and_then(|status| status.lines().find_map(|line| line.strip_prefix(field)));
    figure.map_or("unknown", str::trim).to_owned()
}

fn commands(criterion: &mut Criterion) {
    let folder = programs::write(1).unwrap();
    let expansions = ["small.lfe", "wide.lfe", "deep.lfe", "wide.scm", "match.scm"]
        .map(|it| format!("expand --flat {it}"));
    for work in expansions.iter().map(String::as_str).chain(["check wide.lfe", "run fib.lfe", "run fib.scm"])
    {
        let mut command = Command::new(env!("CARGO_BIN_EXE_macrowalk"));
        command.args(work.split(' ')).current_dir(&folder).stdout(Stdio::null()).stderr(Stdio::null());
        let mut group = criterion.benchmark_group("command");
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function(work, |bencher| bencher.iter(|| assert!(command.status().unwrap().success())));
    }
}

/// Criterion reports means, and a user notices the slowest, so that is printed too.
fn latency(criterion: &mut Criterion, name: &str, mut once: impl FnMut() -> Duration) {
    let mut times = Vec::new();
    let mut group = criterion.benchmark_group(if name.starts_with("lsp") { "editor" } else { "stepper" });
    group.sampling_mode(SamplingMode::Flat).bench_function(name, |bencher| {
        bencher.iter_custom(|count| {
            let start = times.len();
            times.extend((0..count).map(|_| once()));
            times[start..].iter().sum()
        });
    });
    if let Some(slowest) = times.iter().max() {
        println!("{name}: slowest of {}: {slowest:.1?}\n", times.len());
    }
}

/// Jumps all over a file, and steps back from each place.
fn travel(criterion: &mut Criterion, folder: &Path, name: &str) {
    let mut stepper = Stepper::open(folder, name);
    stepper.press(END, |count| count.number == count.total && !count.is_open);
    let (total, mut turn) = (stepper.count().total, 0_u64);
    // Multiples of the golden ratio spread evenly and never come close together.
    let mut somewhere = || {
        turn += 1;
        2 + ((turn as f64 * 0.618_033_988_75).fract() * (total - 2) as f64) as u64
    };
    latency(criterion, &format!("{name} jump"), || stepper.jump(somewhere()));
    latency(criterion, &format!("{name} step back"), || {
        if stepper.count().number % 16 == 1 {
            stepper.jump(somewhere());
        }
        let from = stepper.count().number;
        stepper.press(BACK, |count| count.number == from - 1)
    });
    println!("{name}: {total} steps, peak memory {}\n", stepper.peak_memory());
}

fn stepper(criterion: &mut Criterion) {
    let large = programs::write(10).unwrap();
    latency(criterion, "wide.lfe first screen", || Stepper::open(&large, "wide.lfe").first_screen);
    latency(criterion, "huge.lfe first screen", || Stepper::open(&large, "huge.lfe").first_screen);
    // It loads (ice-9 match) from the installed Guile.
    latency(criterion, "match.scm first screen", || Stepper::open(&large, "match.scm").first_screen);
    travel(criterion, &large, "wide.lfe");
    travel(criterion, &large, "deep.lfe");
    travel(criterion, &programs::write(23).unwrap(), "fib.lfe");
    reload::reload(criterion, &large);
    folds::folds(criterion);
}

fn editor(criterion: &mut Criterion) {
    let folder = programs::write(1).unwrap();
    let mut editor = Editor::open(&folder, "wide.lfe");
    // Before the last function, the middle one and the first, of seven lines each.
    for (place, functions_after) in [("end", 1), ("middle", 500), ("top", 1000)] {
        editor.move_to(12 + 7 * (1000 - functions_after));
        latency(criterion, &format!("lsp edit at the {place}"), || editor.type_in());
    }
    latency(criterion, "lsp edit at the top, without a pause", || editor.edit("(ok count)", 0));
    println!("lsp memory with wide.lfe: {}\n", editor.memory());
    latency(criterion, "lsp edit to an error", || editor.slip()[0]);
    latency(criterion, "lsp edit to its fix", || editor.slip()[1]);
    // The call of `pipe` in the last function.
    editor.edit("(ok count)", 0);
    latency(criterion, "lsp hover", || editor.hover(editor.lines - 5, 20));

    let mut editor = Editor::open(&folder, "small.lfe");
    let mut is_asked = false;
    latency(criterion, "lsp small edit", || {
        is_asked = true;
        editor.edit("(ok count)", 0)
    });
    for round in (0..=5).filter(|_| is_asked) {
        println!("lsp memory after {} more edits: {}", round * 2000, editor.memory());
        (0..2000).filter(|_| round < 5).for_each(|_| _ = editor.edit("(ok count)", 0));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(3));
    targets = commands, checking::checking, stepper, editor
}
criterion_main!(benches);
