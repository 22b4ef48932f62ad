/* RTLD_DEEPBIND has libraries look among themselves before they look in the process. That keeps their calls from the
 * host's BLAS, but libc is one of themselves, so they would also miss what the process has put in libc's place. They would
 * free a block of the host's malloc with libc's free, and read libc's environ, which stays null once a program has a copy.
 *
 * So the object that is opened is a root, written here in memory. It needs the libraries, and defines each such name of libc
 * as the address that the process uses. The loader searches it first, and does so before any constructor runs. */
#define _GNU_SOURCE
#include "scope.h"

#include <dlfcn.h>
#include <errno.h>
#include <gnu/lib-names.h>
#include <link.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* A table of the root, while it grows. */
typedef struct {
  FILE *stream;
  char *bytes;
  size_t size;
} table;

enum { DYNAMIC, SYMBOLS, HASH, STRINGS, TABLES };

static void append(table *t, const void *bytes, size_t size) { fwrite(bytes, 1, size, t->stream); }

static size_t length(const table *t) { return (size_t)ftell(t->stream); }

static Elf64_Word add_string(table *tables, const char *text) {
  const size_t offset = length(&tables[STRINGS]);
  append(&tables[STRINGS], text, strlen(text) + 1);
  return (Elf64_Word)offset;
}

static void add_tag(table *tables, Elf64_Sxword tag, Elf64_Xword value) {
  append(&tables[DYNAMIC], &(Elf64_Dyn){tag, {value}}, sizeof(Elf64_Dyn));
}

static const void *table_of(const struct link_map *object, Elf64_Sxword tag) {
  const Elf64_Dyn *entry = object->l_ld;
  while (entry->d_tag != DT_NULL && entry->d_tag != tag) entry++;
  return (const void *)entry->d_un.d_ptr;
}

/* Defines those names of a library, if it is loaded, for which the process has another address. */
static void add_replaced_names(table *tables, const char *soname) {
  void *library = dlopen(soname, RTLD_LAZY | RTLD_NOLOAD), *process = dlopen(NULL, RTLD_LAZY);
  struct link_map *object;
  if (!library || dlinfo(library, RTLD_DI_LINKMAP, &object)) return;
  const Elf64_Sym *symbols = table_of(object, DT_SYMTAB);
  const char *strings = table_of(object, DT_STRTAB);

  /* Counts of buckets, of undefined symbols and of 64-bit filter words; a shift; the filter; each bucket's first symbol;
   * and a word for each defined symbol, which is odd for the last of its bucket. */
  const Elf64_Word *hash = table_of(object, DT_GNU_HASH), *buckets = hash + 4 + 2 * hash[2], *chain = buckets + hash[0];
  for (Elf64_Word b = 0; b < hash[0]; b++)
    for (Elf64_Word i = buckets[b]; i; i = chain[i - hash[1]] & 1 ? 0 : i + 1) {
      const char *name = strings + symbols[i].st_name;
      void *own = dlsym(library, name), *used = own ? dlsym(process, name) : NULL;
      if (!used || used == own) continue;
      const Elf64_Sym symbol = {.st_name = add_string(tables, name), .st_info = ELF64_ST_INFO(STB_GLOBAL, STT_NOTYPE),
                                .st_shndx = SHN_ABS, .st_value = (Elf64_Addr)used};
      append(&tables[SYMBOLS], &symbol, sizeof symbol);
    }
}

/* One bucket, in which each symbol leads to the one before it. */
static void add_hash(table *tables) {
  const Elf64_Word count = (Elf64_Word)(length(&tables[SYMBOLS]) / sizeof(Elf64_Sym)), head[] = {1, count, count - 1, STN_UNDEF};
  append(&tables[HASH], head, sizeof head);
  for (Elf64_Word i = 0; i + 1 < count; i++) append(&tables[HASH], &i, sizeof i);
}

typedef struct {
  Elf64_Ehdr file;
  Elf64_Phdr load, dynamic, stack;
} headers;

/* Ends the dynamic table, and returns what precedes the tables in the file. */
static headers lay_out(table *tables) {
  const size_t dynamic_size = length(&tables[DYNAMIC]) + 6 * sizeof(Elf64_Dyn), symbols = sizeof(headers) + dynamic_size,
               hash = symbols + length(&tables[SYMBOLS]), strings = hash + length(&tables[HASH]),
               end = strings + length(&tables[STRINGS]);
  add_tag(tables, DT_SYMTAB, symbols);
  add_tag(tables, DT_SYMENT, sizeof(Elf64_Sym));
  add_tag(tables, DT_HASH, hash);
  add_tag(tables, DT_STRTAB, strings);
  add_tag(tables, DT_STRSZ, end - strings);
  add_tag(tables, DT_NULL, 0);

  extern const Elf64_Ehdr __ehdr_start __attribute__((visibility("hidden"))); /* our own, for the kind of machine */
  headers h = {
      .file = {.e_type = ET_DYN, .e_machine = __ehdr_start.e_machine, .e_version = EV_CURRENT, .e_ehsize = sizeof h.file,
               .e_phoff = offsetof(headers, load), .e_phentsize = sizeof h.load, .e_phnum = 3},
      .load = {.p_type = PT_LOAD, .p_flags = PF_R | PF_W, .p_filesz = end, .p_memsz = end, .p_align = (size_t)getpagesize()},
      .dynamic = {.p_type = PT_DYNAMIC, .p_flags = PF_R | PF_W, .p_offset = sizeof h, .p_vaddr = sizeof h,
                  .p_filesz = dynamic_size, .p_memsz = dynamic_size, .p_align = sizeof(Elf64_Xword)},
      .stack = {.p_type = PT_GNU_STACK, .p_flags = PF_R | PF_W}, /* without it, the loader makes all stacks executable */
  };
  memcpy(h.file.e_ident, __ehdr_start.e_ident, EI_OSABI);
  return h;
}

/* Returns whether it could, and else sets errno. */
static int write_root(int descriptor, const char *const *files, int count) {
  table tables[TABLES] = {{0}};
  int good = 1;
  for (table *t = tables; t < tables + TABLES; t++) good = good && (t->stream = open_memstream(&t->bytes, &t->size));
  if (good) {
    add_string(tables, "");
    append(&tables[SYMBOLS], &(Elf64_Sym){0}, sizeof(Elf64_Sym));
    for (int i = 0; i < count; i++) add_tag(tables, DT_NEEDED, add_string(tables, files[i]));
    add_replaced_names(tables, LIBC_SO);
    add_replaced_names(tables, LIBPTHREAD_SO); /* part of libc from glibc 2.34 on */
    add_hash(tables);
    const headers h = lay_out(tables);
    good = write(descriptor, &h, sizeof h) == sizeof h;
  }
  for (table *t = tables; t < tables + TABLES && t->stream; t++) {
    const int whole = !ferror(t->stream);
    good = !fclose(t->stream) && whole && good && write(descriptor, t->bytes, t->size) == (ssize_t)t->size;
    free(t->bytes);
  }
  return good;
}

/* A sanitizer's dlopen ends a program that asks for RTLD_DEEPBIND, lest its malloc be bypassed. The root sees to that. */
static void *open_deeply(const char *path) {
  void *libdl = dlopen(LIBDL_SO, RTLD_LAZY);
  void *(*loaders_dlopen)(const char *, int) = libdl ? __extension__(void *(*)(const char *, int)) dlsym(libdl, "dlopen") : dlopen;
  return loaders_dlopen(path, RTLD_LAZY | RTLD_LOCAL | RTLD_DEEPBIND);
}

static void *failure(const char *step, const char **reason) {
  static char text[128];
  snprintf(text, sizeof text, "%s: %s", step, strerror(errno));
  *reason = text;
  return NULL;
}

/* Debuggers open the root by its path too. So that has the process's number in place of "self", and the file stays open. */
void *pselinv_open_scope(const char *const *files, int count, const char **reason) {
  char process[16] = "", path[64];
  if (readlink("/proc/self", process, sizeof process - 1) < 0) return failure("/proc/self", reason);
  const int descriptor = memfd_create("pselinv", MFD_CLOEXEC);
  if (descriptor < 0 || !write_root(descriptor, files, count)) return failure("a file in memory", reason);
  snprintf(path, sizeof path, "/proc/%s/fd/%d", process, descriptor);
  void *scope = open_deeply(path);
  if (!scope) *reason = dlerror();
  return scope;
}
