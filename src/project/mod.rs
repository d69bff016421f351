//! Finding and decoding source files: the only way from the core to the disk.
