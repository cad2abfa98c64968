#include "kernel/cache.h"

#include "base/hash.h"
#include "base/process.h"

#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 64, PRIVATE_FOLDER = 0700 };

/* These follow the compiler's own flags, and so override them. An entry must run on every processor
 * that has its instruction set, not only on the one that a wrapper's -march names. */
static const char FLAGS[] =
#ifdef __x86_64__
    "-march=x86-64 "
#endif
    "-std=gnu11 -O2 -fPIC -shared -fno-fast-math -ffp-contract=off -fno-math-errno -w";

static const char *setting(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

/* Code in the cache gets run, so nobody else may be able to put any there. */
static Status claim_folder(const char *path) {
  struct stat about;
  TRY(folder_create(path, PRIVATE_FOLDER));
  if (stat(path, &about) != 0 || about.st_uid != geteuid() || about.st_mode & (S_IWGRP | S_IWOTH))
    FAIL(STATUS_SYSTEM,
         "others can write to the kernel cache %s; run chmod go-w on it, or set HJDG_CACHE", path);
  return STATUS_OK;
}

static Status find_folder(Pool *pool, bool for_writing, char **folder) {
  if (setting("HJDG_CACHE")) {
    TRY(pool_format(pool, folder, "%s", setting("HJDG_CACHE")));
    return claim_folder(*folder);
  }
  const char *base = setting("XDG_CACHE_HOME"), *home = setting("HOME");
  if (base || home) {
    TRY(pool_format(pool, folder, base ? "%s/hjdg" : "%s/.cache/hjdg", base ? base : home));
    if (claim_folder(*folder) == STATUS_OK && (!for_writing || access(*folder, W_OK) == 0))
      return STATUS_OK;
  }
  TRY(pool_format(pool, folder, "%s/hjdg-%ld", setting("TMPDIR") ? setting("TMPDIR") : "/tmp",
                  (long)geteuid()));
  return claim_folder(*folder);
}

static void remove_folder(void *path) { rmdir(path); }
static void unload(void *library) { dlclose(library); }

static Status run_compiler(char *command, const char *source_path, const char *output_path) {
  SCRATCH(scratch);
  const char *arguments[MOST_ARGUMENTS + 5] = {0};
  int count = 0, exit_code;
  char *rest;
  for (char *word = strtok_r(command, " ", &rest); word && count < MOST_ARGUMENTS;
       word = strtok_r(NULL, " ", &rest))
    arguments[count++] = word;
  const char *const ending[] = {source_path, "-o", output_path, "-lm"};
  memcpy(arguments + count, ending, sizeof ending);
  Bytes output;
  TRY(process_run(&scratch, arguments, &output, &exit_code));
  if (exit_code < 0)
    FAIL(STATUS_SYSTEM, "there is no C compiler '%s'; set HJDG_CC to one", arguments[0]);
  const char *complaint = strstr(output.data, "error") ? strstr(output.data, "error") : output.data;
  if (exit_code > 0)
    FAIL(STATUS_SYSTEM, "the compiler '%s' failed (%.*s); set HJDG_CC to a working GCC or Clang",
         arguments[0], (int)strcspn(complaint, "\n"), complaint);
  return STATUS_OK;
}

/* An entry ends with a hash of the rest: loading a damaged library could crash the process. */
static Status read_seal(const char *entry, bool *intact) {
  SCRATCH(scratch);
  Bytes code;
  uint64_t seal = 0;
  TRY(file_read(&scratch, entry, SIZE_MAX / 2, &code));
  const size_t size = code.size < sizeof seal ? 0 : code.size - sizeof seal;
  memcpy(&seal, code.data + size, code.size - size);
  *intact = seal == hash_bytes(0, code.data, size);
  return STATUS_OK;
}

/* The first writer wins. On NFS, replacing a file that another node has mapped kills its process
 * with SIGBUS, so only a damaged entry, which nobody loads, is ever replaced. */
static Status publish(const char *temporary, const char *entry) {
  if (link(temporary, entry) == 0) return STATUS_OK;
  const bool without_links = errno != EEXIST;
  if (without_links && access(entry, F_OK) != 0) return file_commit(temporary, entry);
  bool intact;
  TRY(read_seal(entry, &intact));
  return intact ? STATUS_OK : file_commit(temporary, entry);
}

/* Builds in a folder of its own, so that no job ever sees half a file. */
static Status compile(char *command, const char *source, const char *entry) {
  SCRATCH(scratch);
  char *folder, *source_path, *output_path;
  TRY(pool_format(&scratch, &folder, "%s.XXXXXX", entry));
  if (!mkdtemp(folder))
    FAIL(STATUS_SYSTEM, "cannot write %s (%s); set HJDG_CACHE to another folder", folder,
         strerror(errno));
  TRY(pool_defer(&scratch, remove_folder, folder));
  TRY(pool_format(&scratch, &source_path, "%s/kernel.c", folder));
  TRY(pool_format(&scratch, &output_path, "%s/kernel.so", folder));
  TRY(pool_defer(&scratch, remove_file, source_path));
  TRY(pool_defer(&scratch, remove_file, output_path));
  TRY(file_replace(source_path, source, strlen(source)));
  TRY(run_compiler(command, source_path, output_path));
  Bytes code;
  TRY(file_read(&scratch, output_path, SIZE_MAX / 2, &code));
  const uint64_t seal = hash_bytes(0, code.data, code.size);
  RESIZE(&scratch, code.data, code.size + sizeof seal);
  memcpy(code.data + code.size, &seal, sizeof seal);
  TRY(file_replace(output_path, code.data, code.size + sizeof seal));
  return publish(output_path, entry);
}

static Status load(Pool *pool, const char *entry, const InstructionSet *set, KernelSweep **sweep) {
  bool intact;
  TRY(read_seal(entry, &intact));
  if (!intact) FAIL(STATUS_SYSTEM, "%s is damaged; delete it", entry);
  /* A library that was linked for fast math makes the process flush tiny numbers to zero. */
  fenv_t arithmetic;
  fegetenv(&arithmetic);
  void *library = dlopen(entry, RTLD_NOW | RTLD_LOCAL);
  fesetenv(&arithmetic);
  if (!library) FAIL(STATUS_SYSTEM, "cannot load %s; set HJDG_CACHE to another folder", dlerror());
  TRY(pool_defer(pool, unload, library));
  KernelSweep *(*bind)(const void *) =
      (KernelSweep * (*)(const void *)) dlsym(library, "hjdg_kernel_bind");
  if (!bind) FAIL(STATUS_SYSTEM, "%s is no kernel; delete it", entry);
  *sweep = bind(set->prebuilt->library);
  return STATUS_OK;
}

/* The key names the compiler but does not run it, so that a node without one finds what the login
 * node compiled. */
Status cache_load(Pool *pool, const char *source, const InstructionSet *set, bool may_compile,
                  KernelSweep **sweep) {
  SCRATCH(scratch);
  const char *compiler = setting("HJDG_CC") ? setting("HJDG_CC")
                         : setting("CC")    ? setting("CC")
                                            : "cc";
  if (strcmp(compiler, "none") == 0) FAIL(STATUS_SYSTEM, "HJDG_CC is none");
  char *command;
  TRY(pool_format(&scratch, &command, "%s %s -DSET=%s %s", compiler, FLAGS, set->name, set->flags));
  uint64_t key = hash_bytes(hash_bytes(0, source, strlen(source)), command, strlen(command));
  key = hash_bytes(key, PROCESSOR_FAMILY, sizeof PROCESSOR_FAMILY);
  char *entry = NULL;
  for (int for_writing = 0; for_writing <= 1; for_writing++) {
    char *folder;
    TRY(find_folder(&scratch, for_writing, &folder));
    TRY(pool_format(&scratch, &entry, "%s/%s-%016llx.so", folder, set->name,
                    (unsigned long long)key));
    if (load(pool, entry, set, sweep) == STATUS_OK) return STATUS_OK;
  }
  if (!may_compile) return STATUS_SYSTEM;
  TRY(compile(command, source, entry));
  return load(pool, entry, set, sweep);
}
