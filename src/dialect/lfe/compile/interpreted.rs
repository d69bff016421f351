//! What LFE's interpreter, which runs macros and `eval`, does unlike its compiler.

use super::evaluate::evaluate_in;
use super::{Compiler, Form, GlobalScope};
use crate::dialect::lfe::forms::{Core, Rank, arity_of};
use crate::dialect::lfe::library;
use crate::machine::{Action, Args, Code, Env, Flow, Machine, Outcome, Warning};
use crate::term::Term;

impl Compiler {
    pub(super) fn is_interpreted(&self) -> bool {
        !self.is_compiled && self.globals.module.is_none()
    }

    /// `#'car/1` and its kin. The interpreter makes every function value a `lambda` that calls the name.
    pub(super) fn core_function(&self, form: &Form<'_>, names: &[Term], arity: usize) -> Option<Code> {
        let [name] = names else { return None };
        let core = Core::named(name.as_symbol()?).filter(|_| !self.is_compiled && arity < 256)?;
        let is_callable = core.rank() != Rank::Word || matches!(core, Core::AndAlso | Core::OrElse);
        (is_callable && core.arity().accepts(arity)).then(|| {
            let parameters = Term::list((0..arity).map(|index| Term::symbol(&format!(" {index}"))));
            let call = form.site.form.recons(name.clone(), parameters.clone());
            self.part(form, &form.site.form.recons(atom!("lambda"), list![parameters, call]))
        })
    }

    /// The function of a `funcall`.
    pub(super) fn callee(&self, form: &Form<'_>, function: &Term) -> Code {
        let code = self.part(form, function);
        let is_function =
            matches!(Core::of(function), Some(Core::Lambda | Core::MatchLambda | Core::Function));
        if self.is_interpreted() && !is_function {
            form.site.quietly().action(AsFunction, [code])
        } else {
            code
        }
    }
}

/// Passes its operand on, but evaluates one that is the code of a function, among the variables there.
struct AsFunction;

impl Action for AsFunction {
    fn run(&self, machine: &mut Machine, _: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let value = values.pop().unwrap_or_default();
        Ok(match GlobalScope::of(env).filter(|_| arity_of(&value).is_some()) {
            Some(globals) => evaluate_in(machine, &value, env.clone(), &globals.scope),
            None => Flow::Return(value),
        })
    }
}

/// The interpreter compares the truth of `(< a b)` with `c`, which nobody means by `(< a b c)`.
pub(super) fn warn_of_chained_comparisons(machine: &mut Machine, code: &Term) {
    let mut pending = vec![code];
    while let Some(form) = pending.pop() {
        if Core::Quote.heads(form) {
            continue;
        }
        pending.extend(form.items().filter(|item| item.is_pair()));
        let Some(name) = form.head().filter(|_| form.nth(3).is_some() && form.origin().pos().is_some())
        else {
            continue;
        };
        if library::compiled_comparison(&name.name(), 3).is_some() {
            let message =
                format!("in a macro's body, `({name} a b c)` compares the truth of `({name} a b)` with `c`");
            machine.warn(Warning {
                hint: Some(format!("write (andalso ({name} a b) ({name} b c))")),
                names: vec![name.to_string()],
                ..Warning::new("chained-comparison", message, form.origin().pos())
            });
        }
    }
}
