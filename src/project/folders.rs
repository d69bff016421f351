//! What has been found out about folders. The programs of a batch share it, since listing a folder once
//! for each of its files would take the square of their number.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::fmt::Debug;
use std::rc::Rc;

use super::{Cache, Project};

#[derive(Clone, Default)]
struct Facts(Rc<Cache<(TypeId, String), Rc<dyn Any>>>);

thread_local!(static OF_BATCH: RefCell<Option<Facts>> = const { RefCell::new(None) });

/// While it lives, the programs that this thread opens take the folders to be unchanged. They must have
/// the same options.
pub(crate) struct Batch(());

impl Batch {
    pub(crate) fn begin() -> Batch {
        OF_BATCH.set(Some(Facts::default()));
        Batch(())
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        OF_BATCH.set(None);
    }
}

impl Project {
    /// What `find` learns from the folders. `key` holds all else that it depends on.
    pub(crate) fn about_folders<T: Any>(&self, key: &dyn Debug, find: impl FnOnce() -> T) -> Rc<T> {
        let facts = self.memo(|| OF_BATCH.with_borrow(Clone::clone).unwrap_or_default());
        let key = (TypeId::of::<T>(), format!("{key:?}"));
        let known = facts.0.borrow().get(&key).cloned();
        known.and_then(|it| it.downcast().ok()).unwrap_or_else(|| {
            let found = Rc::new(find());
            facts.0.borrow_mut().insert(key, found.clone());
            found
        })
    }
}
