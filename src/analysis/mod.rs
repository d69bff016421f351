//! Reads a recording and explains it. Changes nothing.
