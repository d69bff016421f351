use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::scanner::{Scanner, forms};
use super::token::tokenize;

fn spelt(text: &str) -> String {
    tokenize(text, 0..text.len()).iter().map(|token| token.kind.to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn tokens_are_cut_as_erlang_cuts_them() {
    for (text, expected) in [
        ("1..2 1.5e-3 1.e 16#fF 1_0_ a#b.c", "1 .. 2 0.0015 1 . e 255 10 _ a # b . c"),
        ("$% $\\x41 $\\^a $  % gone", "$% $A $\\001 $\\s"),
        ("X=<<1>> <:- &&", "X =< < 1 >> <:- &&"),
        ("\"\"\"a\" ~S(\\n) ~\"\\n\"", "\"\" \"a\" \"\\\\n\" ~\"\\n\""),
        ("\"\"\"\"\n  a\n   \"\"\"\n  \"\"\"\"", "\"a\\n \\\"\\\"\\\"\""),
    ] {
        assert_eq!(spelt(text), expected);
    }
}

#[test]
fn a_full_stop_in_a_string_a_character_or_a_comment_ends_no_form() {
    let text = "a() -> \"x. \", $., '. ' % y. \n. b";
    assert_eq!(forms(text).map(|bytes| &text[bytes]).collect::<Vec<_>>(), [&text[..text.len() - 2], "b"]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// A form is read long after it was found, so it must not depend on the text around it.
    #[test]
    fn the_forms_of_any_text_hold_its_lexemes(text in "([\"'$\\\\~%.#\n xé{}^_eB01]|\"\"\"\n){0,40}") {
        let by_form: Vec<_> = forms(&text).flat_map(|bytes| Scanner::within(&text, bytes)).collect();
        prop_assert!(by_form == Scanner::within(&text, 0..text.len()).collect::<Vec<_>>());
        prop_assert_eq!(tokenize(&text, 0..text.len()).len(), by_form.len());
    }
}
