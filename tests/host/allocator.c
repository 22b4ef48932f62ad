/* A host's own malloc, as jemalloc or tcmalloc would be. It ends the program when it is handed another's block,
 * and libc's free does the same with one of these. It never reuses memory. */
#define _GNU_SOURCE
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 16 };

static char heap[1 << 30];
static size_t used;

/* A block follows its size, and then a zero where libc would look for a size. */
static size_t *size_of(void *block) {
  if ((uintptr_t)block - (uintptr_t)heap >= sizeof heap) abort();
  return (size_t *)((uintptr_t)block - ALIGNMENT);
}

void *memalign(size_t alignment, size_t size) {
  if (alignment < ALIGNMENT) alignment = ALIGNMENT;
  const size_t room = ALIGNMENT + alignment + size, start = __atomic_fetch_add(&used, room, __ATOMIC_RELAXED);
  if (start + room > sizeof heap) return NULL;
  void *block = (void *)(((uintptr_t)heap + start + ALIGNMENT + alignment - 1) / alignment * alignment);
  *size_of(block) = size;
  return block;
}

void *malloc(size_t size) { return memalign(ALIGNMENT, size); }
void *calloc(size_t count, size_t size) { return memalign(ALIGNMENT, count * size); }
void *aligned_alloc(size_t alignment, size_t size) { return memalign(alignment, size); }
int posix_memalign(void **block, size_t alignment, size_t size) { return !(*block = memalign(alignment, size)); }
size_t malloc_usable_size(void *block) { return block ? *size_of(block) : 0; }
void free(void *block) { malloc_usable_size(block); }

void *realloc(void *old, size_t size) {
  const size_t old_size = malloc_usable_size(old);
  void *block = memalign(ALIGNMENT, size);
  if (block && old) memcpy(block, old, old_size < size ? old_size : size);
  return block;
}
