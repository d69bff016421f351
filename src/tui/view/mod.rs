//! Parts of the screen that know nothing of the stepper's state.

pub(super) mod chart;
pub(super) mod code;
pub(super) mod frame;
pub(super) mod help;
pub(super) mod source;
pub(super) mod timeline;
