use std::io::Write;
use std::process::Command;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::whole::{compile_all, compile_beam, compile_source};
use super::*;
use crate::dialect::DEFAULT;
use crate::dialect::erlang::syntax::constant::consult;
use crate::dialect::erlang::values::external::encode;
use crate::machine::{Goal, Limits};
use crate::project::{Choices, Project, entries};

const SOURCE: &str = include_str!("../../../../tests/cases/lfe/mixed/nested-bindings/nested.erl");

const CONFIG: &str = "{erl_opts, [{i, \"h\"}, {d, 'A', {1, <<\"b\">>}}, {platform_define, \"^2\", 'B'}]}.
    {src_dirs, [\"a\", {\"b\", []}]}. {profiles, [{test, [{erl_opts, [{d, 'C'}]}]}]}.";

const FORMS: &str = "{debug_info_v1, erl_abstract_code, {[{attribute, 1, module, m},
    {attribute, 2, record, {r, [{typed_record_field, {record_field, 2, {atom, 2, a}, {integer, 2, -1}}, any}]}},
    {function, 3, f, 1, [{clause, 3, [{var, 3, 'X'}], [[{atom, 3, true}]],
        [{op, 4, '*', {op, 4, '-', {var, 4, 'X'}, {op, 4, '-', {char, 4, $a}, {float, 4, 1.5}}}, {record, 4, r, []}}]}]},
    {eof, 5}], []}}.";

fn context_with(choices: Choices) -> Context {
    let project = Project::new(None, Vec::new(), 1 << 26).with_choices(choices);
    Context::new(DEFAULT, Rc::new(project), Goal::Run, Limits::default())
}

fn context() -> Context {
    context_with(Choices::default())
}

fn beam_with(chunk: &[u8]) -> Vec<u8> {
    let size = |count: usize| (count as u32).to_be_bytes();
    let mut chunks = [b"BEAMCode", &size(1)[..], b"x\0\0\0Dbgi", &size(chunk.len()), chunk].concat();
    chunks.resize(chunks.len().next_multiple_of(4), 0);
    [b"FOR1", &size(chunks.len())[..], &chunks].concat()
}

fn debug_information(context: &Context) -> Vec<u8> {
    encode(&consult(&context.project.add_text("forms", FORMS, SourceKind::User)).unwrap()[0]).unwrap()
}

fn compressed(term: &[u8], size: usize) -> Vec<u8> {
    let mut out = flate2::write::ZlibEncoder::new(
        [&[131, 80], &(size as u32).to_be_bytes()[..]].concat(),
        Default::default(),
    );
    out.write_all(&term[1..]).unwrap();
    out.finish().unwrap()
}

#[test]
fn every_module_of_ours_compiles() {
    let context = context();
    for (file_name, _) in system::SOURCES.iter().chain([&testing::RUNNER]) {
        let module = module(&context, Symbol::new(file_name.trim_end_matches(".erl"))).unwrap().unwrap();
        assert!(!compile_all(&context, &module).unwrap().is_empty());
    }
}

#[test]
fn debug_information_becomes_source_compressed_or_not() {
    let context = context();
    let plain = debug_information(&context);
    for chunk in [compressed(&plain, plain.len() - 1), plain] {
        assert_eq!(compile_beam(&context, &beam_with(&chunk)).unwrap(), ["f/1"]);
        let source = context.sources().all().pop().unwrap();
        assert_eq!(
            (source.name(), source.text()),
            ("input.beam (f/1)", "f(X) when true ->\n    (X - (97 - 1.5)) * #r{}.\n")
        );
    }
}

#[test]
fn a_damaged_beam_says_how() {
    let context = context();
    let plain = debug_information(&context);
    for (file, cause) in [
        (b"FOR1\0\0\0\x04BEEM".to_vec(), "does not start as"),
        (beam_with(&plain)[..100].to_vec(), "cut short"),
        (b"FOR1\0\0\0\x0cBEAMDbgi\xff\xff\xff\xff".to_vec(), "the chunk at byte 12"),
        (beam_with(&plain[..90]), "at byte 32 is damaged"),
        (beam_with(&compressed(&plain, 9)), "at byte 32 is damaged"),
        (beam_with(&compressed(&plain, u32::MAX as usize)), "4294967295 bytes"),
        (beam_with(b"\0\x08des3_cbc"), "encrypted"),
    ] {
        let fault = compile_beam(&context, &file).unwrap_err();
        assert!(fault.message().unwrap().contains(cause), "{fault:?} is not {cause}");
    }
}

#[test]
fn records_that_hold_themselves_or_multiply_are_refused() {
    let doubling: String = (1..8)
        .map(|n| {
            format!(
                "-record(r{n}, {{{}}}).\n",
                ["a", "b", "c", "d", "e", "f", "g", "h"]
                    .map(|it| format!("{it} = #r{}{{}}", n - 1))
                    .join(",")
            )
        })
        .collect();
    for (text, cause) in [
        ("-record(r, {a = #r{}}).\nf() -> #r{}.".to_owned(), "hold one another"),
        (format!("-record(r0, {{}}).\n{doubling}f() -> #r7{{}}."), "more than 1000000 parts"),
    ] {
        let context = context();
        let file = context.project.add_text("input.erl", &text, SourceKind::BuiltIn);
        let module = Module::of_source(&context, sym!("input"), &file, Provider::BuiltIn).unwrap();
        assert!(compile_all(&context, &module).unwrap_err().message().unwrap().contains(cause));
    }
}

/// Each edit overwrites a byte with another of the input, or takes it out.
fn damaged(input: &[u8], edits: &[(Index, Option<Index>)]) -> Vec<u8> {
    let mut bytes = input.to_vec();
    for (at, other) in edits {
        let at = at.index(bytes.len());
        bytes.splice(at..=at, other.map(|other| *other.get(input)));
    }
    bytes
}

fn edits() -> impl Strategy<Value = Vec<(Index, Option<Index>)>> {
    proptest::collection::vec(any::<(Index, Option<Index>)>(), 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_module_compiles_or_has_a_place(edits in edits()) {
        let context = context();
        let file = context.project.add_bytes("input.erl", damaged(SOURCE.as_bytes(), &edits)).unwrap();
        if let Err(fault) = compile_source(&context, &file) {
            prop_assert!(fault.message().is_some() && fault.place().is_some_and(|place| file.contains(place)));
        }
    }

    #[test]
    fn damaged_debug_information_compiles_or_has_a_cause(edits in edits()) {
        let context = context();
        let file = beam_with(&damaged(&debug_information(&context), &edits));
        prop_assert!(compile_beam(&context, &file).err().is_none_or(|fault| fault.message().is_some()));
    }

    #[test]
    fn a_damaged_config_is_read_or_has_a_place(edits in edits()) {
        let text = String::from_utf8(damaged(CONFIG.as_bytes(), &edits)).unwrap();
        let (project, options) = Layout::options_in(&text);
        if let Err(error) = options {
            prop_assert!(project.sources().locate(error.pos).is_some_and(|place| place.file.ends_with("rebar.config")));
        }
    }
}

#[test]
fn a_config_gives_the_options_of_its_active_profiles() {
    let defines = Layout::options_in(CONFIG).1.unwrap().defines;
    assert_eq!(defines, [("A".into(), Some("{1,<<98>>}".into())), ("B".into(), None), ("C".into(), None)]);
}

#[test]
#[ignore = "needs Erlang"]
fn every_module_of_stdlib_and_kernel_compiles_from_source_and_from_debug_information() {
    let asked =
        Command::new("erl").args(["-noshell", "-eval", "io:put_chars(code:root_dir()), halt()."]).output();
    let installation = Some(String::from_utf8(asked.unwrap().stdout).unwrap().into());
    let (mut count, mut failures) = (0, Vec::new());
    for application in ["stdlib", "kernel"] {
        let choices = Choices { installation: installation.clone(), ..Choices::default() };
        let folder =
            Layout::of(&context_with(choices.clone()).project).application_folder(application).unwrap();
        for beam in entries(&folder.join("ebin"))
            .iter()
            .map(|it| it.path())
            .filter(|it| it.extension().unwrap() == "beam")
        {
            let (context, name) =
                (context_with(choices.clone()), beam.file_stem().unwrap().to_str().unwrap());
            let placed = |fault: Fault| {
                format!("{fault:?} at {:?}", fault.place().and_then(|it| context.sources().locate(it)))
            };
            let file = Layout::of(&context.project).load(&folder.join(format!("src/{name}.erl"))).unwrap();
            let source =
                Module::of_source(&context, Symbol::new(name), &file, Provider::Otp).map_err(Fault::from);
            let from_source = source.and_then(|module| compile_all(&context, &module)).map_err(placed);
            let from_beam = compile_beam(&context, &std::fs::read(&beam).unwrap()).map_err(placed);
            if from_source.is_err() || from_source != from_beam {
                failures.push(format!("{name}: {from_source:?}, {from_beam:?}"));
            }
            count += 1;
        }
    }
    assert!(count > 150 && failures.is_empty(), "{count} modules: {failures:#?}");
}
