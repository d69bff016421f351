//! The Erlang and LFE library.
