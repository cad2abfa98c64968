/* A 64-bit hash for checksums and cache keys. Not cryptographic. Stored files depend on it. */
#ifndef HJDG_BASE_HASH_H
#define HJDG_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Folds one word into `hash` with the SplitMix64 finaliser. */
static inline uint64_t hash_word(uint64_t hash, uint64_t word) {
  uint64_t mixed = (hash ^ word) + 0x9e3779b97f4a7c15U;
  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9U;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebU;
  return mixed ^ (mixed >> 31);
}

static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
  for (size_t done = 0; done < size; done += sizeof(uint64_t)) {
    uint64_t word = 0;
    memcpy(&word, (const char *)bytes + done,
           size - done < sizeof word ? size - done : sizeof word);
    hash = hash_word(hash, word);
  }
  return hash_word(hash, size);
}

/* A number between -1 and 1 that looks random, and depends on the arguments alone. */
static inline double hash_scatter(uint64_t index, uint64_t stream) {
  return (double)(hash_word(hash_word(0, stream), index) >> 11) * 0x1p-52 - 1;
}

#endif
