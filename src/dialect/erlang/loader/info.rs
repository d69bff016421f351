//! `module_info`, which the compiler adds to every module.

use crate::dialect::erlang::module::Signature;
use crate::dialect::erlang::values::arguments::{badarg, couple};
use crate::machine::{Args, Callable, Fault, Flow, Machine, Outcome, Procedure};
use crate::term::{Object, Symbol, Term};

/// What a module in any language tells about itself.
pub(crate) struct ModuleInfo {
    pub(crate) name: Symbol,
    pub(crate) exports: Vec<Signature>,
    /// Each value is a list.
    pub(crate) attributes: Vec<(Symbol, Term)>,
}

impl ModuleInfo {
    pub(crate) fn is_asked_by((name, arity): Signature) -> bool {
        name == sym!("module_info") && arity < 2
    }

    /// The function, of either arity.
    pub(crate) fn into_function(self) -> Term {
        Procedure::other(self)
    }

    fn item(&self, item: &str) -> Outcome {
        Ok(match item {
            "module" => self.name.into(),
            "exports" => {
                Term::list(self.exports.iter().map(|(name, arity)| couple(*name, Term::count(*arity))))
            }
            "attributes" => {
                Term::list(self.attributes.iter().map(|(name, value)| couple(*name, value.to_data())))
            }
            "compile" | "nifs" => Term::NIL,
            "functions" | "md5" | "native" => {
                return Err(Fault::fatal(format!("macrowalk's `module_info` does not know `{item}`")));
            }
            _ => return Err(badarg()),
        })
    }
}

impl Object for ModuleInfo {
    fn kind(&self) -> &str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some(format!("{}:module_info", self.name))
    }
}

impl Callable for ModuleInfo {
    fn call(&self, _: &mut Machine, args: Args) -> Outcome<Flow> {
        let tagged = |item| Ok(couple(Term::symbol(item), self.item(item)?));
        let all = || {
            ["module", "exports", "attributes", "compile"]
                .into_iter()
                .map(tagged)
                .collect::<Outcome<Vec<_>>>()
        };
        Ok(Flow::Return(match args.first() {
            Some(item) => self.item(&item.as_name().ok_or_else(badarg)?)?,
            None => Term::list(all()?),
        }))
    }
}
