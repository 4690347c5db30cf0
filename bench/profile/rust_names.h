/* Rust's two manglings: the older, which passes for C++'s, and "v0" of Rust RFC 2603. */
#ifndef BENCH_PROFILE_RUST_NAMES_H
#define BENCH_PROFILE_RUST_NAMES_H

/* Returns the path without its hash and generic arguments, for the caller to free. Returns NULL if
 * the symbol is not Rust's. */
char *rust_demangle(const char *symbol);

#endif
