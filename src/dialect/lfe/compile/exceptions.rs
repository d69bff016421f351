//! `try` and `catch`.

use super::{Compiler, Form};
use crate::dialect::erlang::operations::{self, no_try_clause};
use crate::dialect::lfe::forms::Core;
use crate::machine::{Code, Mode, Otherwise, Outcome};
use crate::term::Term;

impl Compiler {
    pub(super) fn attempt(&self, form: &Form<'_>) -> Outcome<Code> {
        let (body, sections) = form.operands().split().ok_or_else(|| form.malformed())?;
        if !sections.items().all(|it| Core::of(it).is_some_and(|core| core.items_as(Mode::Section).is_some()))
        {
            return Err(form.malformed());
        }
        let section = |core: Core| sections.items().find_map(|section| core.operands_of(section));
        let clauses = |core| {
            self.clauses(
                form,
                section(core).into_iter().flat_map(Term::items),
                Otherwise::Raise(no_try_clause),
            )
        };
        let (body, clauses) = (self.part(form, body), [clauses(Core::Case)?, clauses(Core::Catch)?]);
        let after = section(Core::After).map(|steps| self.body(form, steps, form.env));
        Ok(operations::attempt(&form.site, body, clauses, after))
    }

    pub(super) fn catch(&self, form: &Form<'_>) -> Code {
        operations::catch(&form.site, self.body(form, form.operands(), form.env))
    }
}
