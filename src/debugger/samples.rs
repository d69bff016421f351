//! The samples that are built into the binary.

use super::Request;

/// A short program whose first line says what it teaches.
pub(crate) struct Sample {
    pub(crate) name: &'static str,
    pub(crate) text: &'static str,
}

impl Sample {
    pub(crate) fn lesson(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches([';', ' '])
    }

    pub(crate) fn request(&self) -> Request {
        Request::default().for_text(self.name, self.text)
    }
}

macro_rules! samples {
    ($($name:literal,)+) => {
        &[$(Sample { name: $name, text: include_str!(concat!("../../samples/", $name)) }),+]
    };
}

pub(crate) static SAMPLES: &[Sample] = samples![
    "shapes.lfe",
    "patterns.lfe",
    "environment.lfe",
    "compile-time.lfe",
    "slip.lfe",
    "capture.lfe",
    "endless.lfe",
    "processes.lfe",
    "scheme-conditionals.scm",
    "scheme-capture.scm",
    "scheme-hygiene.scm",
    "scheme-ellipses.scm",
    "scheme-time-travel.scm",
    "scheme-endless.scm",
    "blisp-unevaluated.lisp",
    "blisp-macro-values.lisp",
    "blisp-endless.lisp",
    "oftlisp-conditionals.oft",
    "oftlisp-macro-multiple.oft",
    "oftlisp-endless.oft",
];
