//! Values whose type belongs to a higher layer.

use std::any::Any;
use std::rc::Rc;

use super::Term;

/// Boxed twice so that a term stays two words.
pub(crate) type ObjectRef = Rc<Box<dyn Object>>;

pub(crate) trait Object: Any {
    /// What kind of thing this is, in lower case: `"procedure"`, `"macro"`, `"environment"`.
    fn kind(&self) -> &str;

    /// What tells it from others of its kind when it is shown, such as a function's name.
    fn label(&self) -> Option<String> {
        None
    }

    /// The data that the object is shown with, such as a record's fields.
    fn contents(&self) -> Option<&Term> {
        None
    }

    /// What is shown in the object's place, given its `contents` as they stand now.
    fn showing(&self, _contents: &Term) -> Option<Term> {
        None
    }

    /// Whether two distinct allocations are one value.
    fn equals(&self, _other: &dyn Object) -> bool {
        false
    }

    /// Orders objects of one kind. It must be the same in a replay, so it is never an address.
    fn rank(&self) -> u64 {
        0
    }

    /// Reports each term that this object alone holds a reference to, once for each reference.
    /// Leaving one out only keeps garbage alive; reporting one too many frees a live value.
    fn references(&self, _visit: &mut dyn FnMut(&Term)) {}
}

impl dyn Object {
    pub(crate) fn downcast<T: Object>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }
}

impl Term {
    pub(crate) fn object(object: impl Object) -> Term {
        super::meter::charge_bytes(64);
        Term::Object(Rc::new(Box::new(object)))
    }

    /// The object, if it is a `T`.
    #[inline]
    pub(crate) fn downcast<T: Object>(&self) -> Option<&T> {
        match self {
            Term::Object(object) => object.downcast(),
            _ => None,
        }
    }
}
