#pragma once

// A function with this mark is compiled twice, and one version is chosen when the program starts.
// Both give the same bits: neither fuses multiplications with additions. Sanitizers are not yet
// running when that choice is made.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define WIDEST_VECTORS [[gnu::target_clones("avx2", "default")]]
#else
#define WIDEST_VECTORS
#endif
