mod memory;
mod revision;

use super::*;

#[test]
fn another_thread_cancels_an_endless_recording() {
    let request = Request::default().for_text("spin.lfe", "(defun spin () (spin))\n(spin)");
    let mut recording = Recording::of_run(&request).unwrap();
    (0..5).for_each(|_| recording.record());
    std::thread::spawn(move || request.cancel.cancel());
    assert_eq!(recording.search_all(), Err(Cancelled));
    assert!(!recording.is_complete());
}

#[test]
fn a_finding_has_the_kind_of_its_fault_and_the_range_of_its_call() {
    let text = "(defmacro again () '(again))\n(defmacro broken () (car 1))\n(list 'é (again\n))\n(broken)";
    let mut recording = Recording::of_expansion(&Request::default().for_text("a.lfe", text)).unwrap();
    recording.search_all().unwrap();
    let findings = recording.findings();
    assert_eq!(findings.iter().map(|it| it.kind).collect::<Vec<_>>(), [Kind::Limit, Kind::Error]);
    let place = findings[0].place.as_ref().unwrap();
    assert_eq!((place.line, place.column, place.end_line, place.end_column), (3, 10, 4, 2));
    assert_eq!(&text[recording.source(&place.file).unwrap().bytes(place)], "(again\n)");
}
