#include "output/checkpoint_header.h"

#include "base/hash.h"

#include <inttypes.h>

typedef struct {
  const char *name;
  hid_t type;
  int64_t count;
  void *items;
} Member;

/* Those of varying length come first. */
enum { CASE, OPTIONS, FOLDER, SNAPSHOTS, PROBES, FRONT_TIMES, FRONT_STATE, VARYING_MEMBERS };
/* The last three come with format 3. */
enum { FIXED_MESH_MEMBERS = 24, ADAPT_RECORD = FIXED_MESH_MEMBERS + 2, MEMBERS };

/* Optional, and so outside the checksum, which every reader of the format must find the same. */
static const char BUILD[] = "build", PROBE_NAMES[] = "probe_names", GRID_COUNT[] = "grid_count",
                  LEVELS[] = "local_steps";

/* The layout of the list `carried`. Format 1 has two numbers in it that no longer have a use. */
typedef struct {
  Scales scales;
  double bound, longest_step, retired[2], horizon;
} Carried;

typedef struct {
  int count;
  Member items[MEMBERS];
} Members;

static Member text_member(const char *name, Bytes text) {
  return (Member){name, H5T_NATIVE_UCHAR, (int64_t)text.size, text.data};
}

static Members list_members(CheckpointHeader *header, Carried *carried) {
  const hid_t real = H5T_NATIVE_DOUBLE, integer = H5T_NATIVE_INT64, hash = H5T_NATIVE_UINT64;
  Progress *progress = &header->progress;
  Ledger *ledger = &header->ledger;
  return (Members){
      header->format > FIXED_MESH_FORMAT ? MEMBERS : FIXED_MESH_MEMBERS,
      {
          text_member("case", header->case_text),
          text_member("petsc_options", header->petsc_options),
          text_member("folder", header->folder),
          {"snapshot_times", real, ledger->snapshot_times.count, ledger->snapshot_times.items},
          {"probes", real, 2 * header->probe_count, (Point *)header->probes},
          {"front_times", real, ledger->front_times.count, ledger->front_times.items},
          {"front_state", real, header->front_state.count, header->front_state.items},
          {"mesh_fingerprint", hash, 1, &header->fingerprints.mesh},
          {"fields_fingerprint", hash, 1, &header->fingerprints.fields},
          {"arrays_checksum", hash, 1, &header->arrays_checksum},
          {"time", real, 1, &progress->time},
          {"last_step", real, 1, &progress->last_step},
          {"next_step", real, 1, &progress->next_step},
          {"steps", integer, 1, &progress->steps},
          {"rejected_steps", integer, 1, &progress->rejected_steps},
          {"rhs_evaluations", integer, 1, &progress->rhs_evaluations},
          {"carried", real, sizeof *carried / sizeof(double), carried},
          {"output_time", real, 1, &ledger->output_time},
          {"history_time", real, 1, &ledger->history_time},
          {"history_size", integer, 1, &ledger->history_size},
          {"probes_size", integer, 1, &ledger->probes_size},
          {"setup_seconds", real, 1, &header->seconds.setup},
          {"stepping_seconds", real, 1, &header->seconds.stepping},
          {"output_seconds", real, 1, &header->seconds.output},
          {"mesh_cells", integer, 1, &header->mesh_cells},
          {"mesh_checksum", hash, 1, &header->mesh_checksum},
          {"adapt_record", real, header->adapt_record.count, header->adapt_record.items},
      }};
}

static size_t member_size(const Member *member) {
  return (size_t)member->count * H5Tget_size(member->type);
}

static uint64_t hash_members(const Members *members) {
  uint64_t hash = 0;
  for (int i = 0; i < members->count; i++)
    hash = hash_bytes(hash, members->items[i].items, member_size(members->items + i));
  return hash;
}

Status checkpoint_header_store(const Hdf5File *file, CheckpointHeader header) {
  const Progress *progress = &header.progress;
  Carried carried = {progress->scales, progress->bound, progress->longest_step,
                     .horizon = progress->horizon};
  header.format = header.mesh_cells > 0 ? CHECKPOINT_FORMAT : FIXED_MESH_FORMAT;
  const Members members = list_members(&header, &carried);
  const uint64_t checksum = hash_members(&members);
  TRY(hdf5_write_list(file, "format", H5T_NATIVE_INT64, 1, &header.format));
  for (int i = 0; i < members.count; i++) {
    const Member *member = members.items + i;
    TRY(hdf5_write_list(file, member->name, member->type, member->count, member->items));
  }
  TRY(hdf5_write_list(file, BUILD, H5T_NATIVE_UCHAR, (int64_t)header.build.size,
                      header.build.data));
  TRY(hdf5_write_list(file, PROBE_NAMES, H5T_NATIVE_UCHAR, (int64_t)header.probe_names.size,
                      header.probe_names.data));
  TRY(hdf5_write_list(file, GRID_COUNT, H5T_NATIVE_INT64, 1, &header.ledger.grid_count));
  const uint64_t levels[] = {progress->saved_steps, progress->slack};
  if (levels[0] || levels[1])
    TRY(hdf5_write_list(file, LEVELS, H5T_NATIVE_UINT64, COUNT_OF(levels), levels));
  return hdf5_write_list(file, "header_checksum", H5T_NATIVE_UINT64, 1, &checksum);
}

static Status load_in_place(const Hdf5File *file, Member member) {
  SCRATCH(scratch);
  int64_t count;
  void *items;
  TRY(hdf5_read_list(&scratch, file, member.name, member.type, &count, &items));
  if (count != member.count) FAIL(STATUS_SYSTEM, "`%s` has the wrong length", member.name);
  memcpy(member.items, items, member_size(&member));
  return STATUS_OK;
}

static Bytes text_of(Member member) { return (Bytes){member.items, member.count}; }
static Numbers numbers_of(Member member) { return (Numbers){member.count, member.items}; }

static Status load_optional_text(Pool *pool, const Hdf5File *file, const char *name, Bytes *text) {
  Member member = text_member(name, (Bytes){0});
  if (hdf5_has(file, name))
    TRY(hdf5_read_list(pool, file, name, member.type, &member.count, &member.items));
  *text = text_of(member);
  return STATUS_OK;
}

Status checkpoint_header_load(Pool *pool, const Hdf5File *file, CheckpointHeader *header) {
  int64_t format = 0;
  TRY(load_in_place(file, (Member){"format", H5T_NATIVE_INT64, 1, &format}));
  if (format < 1 || format > CHECKPOINT_FORMAT)
    FAIL(STATUS_INPUT, "it has format %" PRId64 ", and this version of hjdg reads formats 1 to %d",
         format, CHECKPOINT_FORMAT);
  *header = (CheckpointHeader){.format = format};
  Carried carried = {0};
  Members members = list_members(header, &carried);
  for (int i = 0; i < members.count; i++) {
    Member *member = members.items + i;
    TRY(i < VARYING_MEMBERS || i == ADAPT_RECORD
            ? hdf5_read_list(pool, file, member->name, member->type, &member->count, &member->items)
            : load_in_place(file, *member));
  }
  uint64_t checksum = 0;
  TRY(load_in_place(file, (Member){"header_checksum", H5T_NATIVE_UINT64, 1, &checksum}));
  if (checksum != hash_members(&members)) FAIL(STATUS_SYSTEM, "its header fails the checksum");
  TRY(load_optional_text(pool, file, BUILD, &header->build));
  TRY(load_optional_text(pool, file, PROBE_NAMES, &header->probe_names));
  if (hdf5_has(file, GRID_COUNT))
    TRY(load_in_place(file, (Member){GRID_COUNT, H5T_NATIVE_INT64, 1, &header->ledger.grid_count}));
  uint64_t levels[2] = {0};
  if (hdf5_has(file, LEVELS))
    TRY(load_in_place(file, (Member){LEVELS, H5T_NATIVE_UINT64, COUNT_OF(levels), levels}));
  header->progress.saved_steps = (int64_t)levels[0];
  header->progress.slack = levels[1];
  header->progress.scales = carried.scales;
  header->progress.bound = carried.bound;
  header->progress.longest_step = carried.longest_step;
  header->progress.horizon = carried.horizon;
  header->case_text = text_of(members.items[CASE]);
  header->petsc_options = text_of(members.items[OPTIONS]);
  header->folder = text_of(members.items[FOLDER]);
  header->ledger.snapshot_times = numbers_of(members.items[SNAPSHOTS]);
  header->ledger.front_times = numbers_of(members.items[FRONT_TIMES]);
  header->adapt_record = numbers_of(members.items[ADAPT_RECORD]);
  header->front_state = numbers_of(members.items[FRONT_STATE]);
  header->probes = members.items[PROBES].items;
  header->probe_count = members.items[PROBES].count / 2;
  return STATUS_OK;
}
