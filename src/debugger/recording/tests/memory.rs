//! What a process that stays up all day relies on.

use std::path::Path;

use crate::debugger::{Kind, Recording, Request};
use crate::dialect;
use crate::machine::allocator::held_by_thread;

/// Records the start of a program that no other `number` gives, and says how many bytes that left behind.
fn bytes_left_by(name: &str, text: &str, number: usize) -> isize {
    let before = held_by_thread();
    {
        let request =
            Request::default().for_text(name, &format!("{text}\n'(a{number} b{number} m:f{number})"));
        let mut recording = Recording::of_run(&request).unwrap();
        (0..3).for_each(|_| recording.record());
        recording.search();
        recording.findings();
    }
    held_by_thread() - before
}

#[test]
fn a_thousand_recordings_leave_nothing_behind() {
    let cases = ignore::Walk::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"));
    let paths = cases.map(|it| it.unwrap().into_path()).filter(|it| dialect::by_extension(it).is_some());
    let read =
        |path: std::path::PathBuf| Some((path.to_str()?.to_owned(), std::fs::read_to_string(path).ok()?));
    let mut programs: Vec<_> = paths.filter_map(read).collect();
    programs.sort();
    let round = |first: usize| -> Vec<(isize, &str)> {
        let spread = (0..500).map(|index| (first + index, &programs[index * programs.len() / 500]));
        spread.map(|(number, (name, text))| (bytes_left_by(name, text, number), name.as_str())).collect()
    };
    // One that stays open must not gather the others' symbols.
    let _open = Recording::of_run(&Request::default().for_text("open.lfe", "1")).unwrap();
    // The first round makes what is made once for a thread.
    round(0);
    let mut left = round(500);
    left.sort();
    let total: isize = left.iter().map(|(bytes, _)| bytes).sum();
    assert!(total < 20_000, "{total} bytes were left, most by {:#?}", &left[490..]);
}

#[test]
fn a_recording_answers_only_for_its_own_memory() {
    let hoarding = |mebibytes: usize| {
        let hoard =
            format!("(set hoard (lc ((<- _ (lists:seq 1 {mebibytes}))) (binary:copy #\"x\" 1048576)))");
        let mut request = Request::default().for_text("a.lfe", &format!("{hoard} (lists:seq 1 20000) 1"));
        request.limits.memory = 8;
        Recording::of_run(&request).unwrap()
    };
    let _unrelated = vec![1_u8; 20 << 20];
    let mut recordings = [5, 5, 12].map(hoarding);
    recordings.iter_mut().for_each(|recording| recording.record_all().unwrap());
    assert_eq!(recordings.map(|it| it.gravest_failure()), [None, None, Some(Kind::Limit)]);
}
