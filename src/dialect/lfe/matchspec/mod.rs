//! Match specifications and queries.
