//! What the targets in `.fuzz/` run. It exists only under `cargo fuzz` and in tests.

use crate::debugger::{Direction, Input, Language, Motion, Recording, Request, Session};
use crate::dialect::erlang::loader::whole;
use crate::dialect::erlang::project::Layout;
use crate::dialect::{self, lfe};
use crate::machine::{Context, Dialect, Goal, Limits};
use crate::project::Project;
use crate::syntax::escape::is_control;
use crate::syntax::{Reader, highlight, pretty, read_text, show, show_within};
use crate::term::Term;

/// Small enough for thousands of inputs a second.
const LIMITS: Limits = Limits {
    depth: 40,
    size: 5000,
    kept: 5000,
    fuel: 5000,
    stack: 500,
    nesting: 200,
    items: 5000,
    file_size: 1 << 20,
    memory: 1400,
};

/// The slices that a program may run for.
const SLICES: usize = 3;

/// The first byte chooses the dialect, so `0`, `1`, `2` and `3` start LFE, Scheme, Building LISP and OftLisp.
fn split(input: &[u8]) -> Option<(&'static dyn Dialect, Vec<u8>)> {
    let (first, text) = input.split_first()?;
    Some((dialect::ALL[usize::from(*first) % dialect::ALL.len()], text.to_vec()))
}

fn project() -> Project {
    Project::new(None, Vec::new(), LIMITS.file_size)
}

/// Decodes and reads a file, and gives its number of forms.
///
/// # Panics
///
/// If a form, once shown or laid out, does not read back as itself.
pub fn read(input: &[u8]) -> Option<usize> {
    let (dialect, bytes) = split(input)?;
    let (file, notation) = (project().add_bytes("input", bytes).ok()?, dialect.notation());
    highlight(file.text(), 0, notation).for_each(drop);
    let mut reader = Reader::new(file.clone(), notation, LIMITS.nesting);
    let forms: Vec<Term> = std::iter::from_fn(|| reader.next_form().ok()?).collect();
    // Not every dialect can spell a symbol with a control character, other than by that character.
    let is_spellable = file.text().chars().all(|it| !is_control(it) || it.is_ascii_whitespace());
    for form in forms.iter().filter(|_| is_spellable) {
        assert!(show_within(form, notation, 20).chars().count() <= 20);
        for text in [show(form, notation), pretty(form, notation, 30)] {
            assert_eq!(read_text(&text, notation), Ok(vec![form.clone()]), "{text}");
        }
    }
    Some(forms.len())
}

/// Translates an Erlang header, and gives its number of forms.
pub fn header(input: &[u8]) -> Option<usize> {
    let project = project();
    let file = project.add_bytes("input.hrl", input.to_vec()).ok()?;
    Some(lfe::include::header::translate(&project, &file, &[]).ok()?.forms.len())
}

fn context() -> Context {
    Context::new(dialect::DEFAULT, project().into(), Goal::Run, LIMITS)
}

/// Compiles a module in Erlang, and gives its number of functions.
pub fn module(input: &[u8]) -> Option<usize> {
    let context = context();
    let file = context.project.add_bytes("input.erl", input.to_vec()).ok()?;
    Some(whole::compile_source(&context, &file).ok()?.len())
}

/// The same for the debug information of a `.beam`.
pub fn beam(input: &[u8]) -> Option<usize> {
    Some(whole::compile_beam(&context(), input).ok()?.len())
}

/// Reads a `rebar.config`, and gives the number of macros that it defines.
pub fn config(input: &[u8]) -> Option<usize> {
    Some(Layout::options_in(&String::from_utf8_lossy(input)).1.ok()?.defines.len())
}

/// Expands and runs a program for a while, explains it, and walks it. Gives its number of steps.
pub fn expand(input: &[u8]) -> Option<u64> {
    let (dialect, bytes) = split(input)?;
    let input = Input::Bytes { name: "input".into(), bytes };
    let request =
        Request { input, dialect: Language::by_id(dialect.id()), limits: LIMITS, ..Request::default() };
    let mut session = Session::open(&request).ok()?;
    (0..SLICES).for_each(|_| session.work());
    let mut recording = Recording::of_run(&request).ok()?;
    (0..SLICES).for_each(|_| recording.record());
    while !recording.is_searched() {
        recording.search();
    }
    recording.findings();
    let total = session.count().total;
    for number in [1, total / 2, total] {
        for motion in [Motion::Number(number), Motion::Into(Direction::Forward)] {
            session.go(motion);
            session.interrupt();
            session.moment();
        }
    }
    Some(total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symbol_that_starts_like_a_script_reads_back() {
        for input in ["2 #!", "3 #!fold-ca", "3 #!/a"] {
            assert_eq!(read(input.as_bytes()), Some(1));
        }
    }

    #[test]
    fn a_symbol_with_a_mark_of_direction_is_read() {
        assert_eq!(read("3(f \u{61c} f)".as_bytes()), Some(1));
    }

    #[test]
    fn each_target_reaches_its_code() {
        assert_eq!(read(b"1#;skipped (a . b) #(1 \"two\")"), Some(2));
        assert!(header(b"-define(A, 1).\n-record(r, {x}).") > header(b"-define(A, 1)."));
        assert_eq!(header(b"-ifdef(A)."), None);
        assert_eq!((module(b"f() -> g(1). g(X) -> X."), module(b"f() -> X.")), (Some(2), None));
        assert_eq!((config(b"{erl_opts, [{d, 'A'}]}."), config(b"{"), beam(b"FOR1")), (Some(1), None, None));
        assert_eq!(expand(b"0(defmacro m (x) x) (defun f () (m (m 1)))"), Some(2));
    }
}
