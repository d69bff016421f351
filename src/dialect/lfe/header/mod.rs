//! Erlang header files as LFE forms.
