// Kernels work on a batch of cells at once, one cell a lane of the compiler's vector types.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { LANES = 8 };

typedef double Real __attribute__((vector_size(LANES * sizeof(double)), aligned(64)));

typedef long RealBits __attribute__((vector_size(sizeof(Real))));

// How preconditioners store their data, which halves the memory traffic.
typedef float Single __attribute__((vector_size(LANES * sizeof(float)), aligned(32)));

#if defined(__AVX512F__)
#define COMPILED_INSTRUCTION_SET "AVX-512"
#elif defined(__AVX2__)
#define COMPILED_INSTRUCTION_SET "AVX2"
#elif defined(__AVX__)
#define COMPILED_INSTRUCTION_SET "AVX"
#elif defined(__SSE2__)
#define COMPILED_INSTRUCTION_SET "SSE2"
#elif defined(__ARM_NEON)
#define COMPILED_INSTRUCTION_SET "NEON"
#else
#define COMPILED_INSTRUCTION_SET "the compiler's default"
#endif

// A KERNEL is compiled for several instruction sets, of which the loader picks the best. What it
// calls with vectors by value must be INLINE, since the sets pass them differently.
#if !defined(__x86_64__) || !defined(__GLIBC__) || defined(BURGEE_NATIVE) ||                       \
    defined(BURGEE_SANITIZE) || !__has_attribute(target_clones)
#define KERNEL
#define KERNEL_INSTRUCTION_SET COMPILED_INSTRUCTION_SET
#elif !defined(__clang__) && __GNUC__ >= 12
#define KERNEL __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#define KERNEL_INSTRUCTION_SET                                                                     \
  (__builtin_cpu_supports("x86-64-v4")   ? "AVX-512"                                               \
   : __builtin_cpu_supports("x86-64-v3") ? "AVX2"                                                  \
                                         : COMPILED_INSTRUCTION_SET)
#else
// These compilers take one feature for each clone, and "avx2" would lack fused multiply-add. Clang
// judges calls by the first clone, and refuses vectors by value unless that is the default.
#define KERNEL __attribute__((target_clones("default", "fma", "avx512f")))
#define KERNEL_INSTRUCTION_SET                                                                     \
  (__builtin_cpu_supports("avx512f") ? "AVX-512"                                                   \
   : __builtin_cpu_supports("fma")   ? "AVX with FMA"                                              \
                                     : COMPILED_INSTRUCTION_SET)
#endif

#ifdef BURGEE_SANITIZE // one instruction set, and instrumented code is slow to compile
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

// Starts loading data that the next batch will need; the address may lie outside any array.
INLINE void prefetch(uintptr_t address, size_t bytes) {
  for (size_t offset = 0; offset < bytes; offset += 64)
    __builtin_prefetch((const void *)(address + offset), 0, 2); // NOLINT(performance-no-int-to-ptr)
}

INLINE Real real_all(double x) {
  return (Real){x, x, x, x, x, x, x, x};
}

INLINE Real real_from_single(Single x) {
  return (Real){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]};
}

INLINE Single single_from_real(Real x) {
  return __builtin_convertvector(x, Single);
}

INLINE Real real_sqrt(Real x) {
  for (int l = 0; l < LANES; ++l)
    x[l] = __builtin_sqrt(x[l]);
  return x;
}

// A NaN in either wins, so that it is not lost.
INLINE Real real_min(Real a, Real b) {
  for (int l = 0; l < LANES; ++l)
    a[l] = b[l] < a[l] || b[l] != b[l] ? b[l] : a[l];
  return a;
}

INLINE Real real_abs(Real x) {
  return (Real)((RealBits)x & ~(RealBits)real_all(-0.0));
}

INLINE Real real_max(Real a, Real b) {
  const RealBits take_b = b > a;
  return (Real)(((RealBits)b & take_b) | ((RealBits)a & ~take_b));
}
