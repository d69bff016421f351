//! `receive`.

use super::{Compiler, Form};
use crate::dialect::erlang::operations::{self, no_case_clause};
use crate::dialect::lfe::forms::Core;
use crate::machine::{Code, Otherwise, Outcome};

impl Compiler {
    pub(super) fn receive(&self, form: &Form<'_>) -> Outcome<Code> {
        let mut written = form.operands().to_vec().unwrap_or_default();
        let after = written.pop_if(|last| Core::After.heads(last));
        if written.iter().any(|clause| Core::After.heads(clause)) {
            return Err(form.malformed());
        }
        let clauses = self.clauses(form, written.iter(), Otherwise::Raise(no_case_clause))?;
        let after =
            after.as_ref().map(|after| after.leading().ok_or_else(|| form.malformed())).transpose()?;
        let after = after.map(|([_, time], body)| (self.part(form, time), self.body(form, body, form.env)));
        Ok(operations::receive(&form.site, clauses, after))
    }
}
