//! The product as its users meet it: the real binary, on real files and git repositories.

mod support;

mod usage;
