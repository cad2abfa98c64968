#include "mesh/edges.h"

#include <stdlib.h>

static FaceNodes ascending(FaceNodes face) {
  return face.start < face.end ? face : (FaceNodes){face.end, face.start};
}

static int compare_entries(const void *a, const void *b) {
  const uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
  return (left > right) - (left < right);
}

static Status build_index(Pool *pool, const RawMesh *raw, EdgeIndex *index) {
  const LocalIndex slots = raw->cell_count * shape_faces(raw->shape);
  ALLOCATE(pool, index->first, raw->node_count + 1);
  ALLOCATE(pool, index->entries, slots);
  LocalIndex *first = index->first;
  for (LocalIndex slot = 0; slot < slots; slot++)
    first[ascending(raw_mesh_face(raw, slot)).start]++;
  for (LocalIndex node = 0; node < raw->node_count; node++) first[node + 1] += first[node];
  for (LocalIndex slot = 0; slot < slots; slot++) {
    const FaceNodes face = ascending(raw_mesh_face(raw, slot));
    index->entries[--first[face.start]] = key_of_pair(face.end, slot);
  }
  for (LocalIndex node = 0; node < raw->node_count; node++)
    qsort(index->entries + first[node], first[node + 1] - first[node], sizeof *index->entries,
          compare_entries);
  return STATUS_OK;
}

/* How many entries, from `entry` on, lie on one edge of `node`. */
static int run_length(const EdgeIndex *index, LocalIndex node, LocalIndex entry) {
  LocalIndex end = entry + 1;
  while (end < index->first[node + 1] &&
         key_high(index->entries[end]) == key_high(index->entries[entry]))
    end++;
  return end - entry;
}

static LocalIndex far_node(const RawMesh *raw, LocalIndex slot) {
  return raw->cells[slot / 3].node[(slot + 2) % 3];
}

/* Marks the triangles on one edge that repeat an earlier one, and hands it their groups. */
static Status mark_repeats(RawMesh *raw, const uint64_t *run, int length, bool *repeated) {
  LocalIndex one_side = key_low(run[0]), other_side = NOT_FOUND;
  for (int i = 1; i < length; i++) {
    const LocalIndex slot = key_low(run[i]);
    const bool first_side = far_node(raw, slot) == far_node(raw, one_side);
    if (!first_side && other_side == NOT_FOUND) other_side = slot;
    const LocalIndex kept = first_side ? one_side : other_side;
    if (kept == slot || far_node(raw, slot) != far_node(raw, kept)) continue;
    repeated[slot / 3] = true;
    TRY(label_builder_merge(&raw->groups, raw->cells[slot / 3].region,
                            &raw->cells[kept / 3].region));
  }
  return STATUS_OK;
}

static Status merge_repeats(RawMesh *raw, const EdgeIndex *index) {
  SCRATCH(scratch);
  bool *repeated;
  ALLOCATE(&scratch, repeated, raw->cell_count);
  for (LocalIndex node = 0; node < raw->node_count; node++)
    for (LocalIndex entry = index->first[node], length; entry < index->first[node + 1];
         entry += length) {
      length = run_length(index, node, entry);
      TRY(mark_repeats(raw, index->entries + entry, length, repeated));
    }
  LocalIndex kept = 0;
  for (LocalIndex cell = 0; cell < raw->cell_count; cell++)
    if (!repeated[cell]) raw->cells[kept++] = raw->cells[cell];
  raw->cell_count = kept;
  return STATUS_OK;
}

Status edges_index(Pool *pool, RawMesh *raw, EdgeIndex *index) {
  const LocalIndex listed = raw->cell_count;
  TRY(build_index(pool, raw, index));
  if (raw->from_file) TRY(merge_repeats(raw, index));
  if (raw->cell_count == listed) return STATUS_OK;
  pool_release(pool, index->first);
  pool_release(pool, index->entries);
  return build_index(pool, raw, index);
}

static int compare_higher_nodes(const void *node, const void *entry) {
  return *(const LocalIndex *)node - key_high(*(const uint64_t *)entry);
}

LocalIndex edges_find(const EdgeIndex *index, LocalIndex a, LocalIndex b) {
  const FaceNodes face = ascending((FaceNodes){a, b});
  const LocalIndex *first = index->first + face.start;
  const uint64_t *entry = bsearch(&face.end, index->entries + first[0], first[1] - first[0],
                                  sizeof *entry, compare_higher_nodes);
  return entry ? key_low(*entry) : NOT_FOUND;
}

static Status connect_edge(const RawMesh *raw, const uint64_t *run, int length, Mesh *mesh) {
  const LocalIndex slot = key_low(run[0]);
  if (length == 1) {
    mesh->neighbour[slot] = NO_NEIGHBOUR;
    return STATUS_OK;
  }
  const LocalIndex other = key_low(run[1]);
  if (length > 2)
    FAIL(STATUS_INPUT,
         "%s shares one edge with %s and %s, so the mesh is not manifold; remove the extra cells",
         raw_mesh_cell_name(raw, key_low(run[2]) / mesh->faces).text,
         raw_mesh_cell_name(raw, slot / mesh->faces).text,
         raw_mesh_cell_name(raw, other / mesh->faces).text);
  if (raw_mesh_face(raw, slot).start != raw_mesh_face(raw, other).end)
    FAIL(STATUS_INPUT, "%s overlaps %s: the mesh folds over at their edge; mesh the surface again",
         raw_mesh_cell_name(raw, other / mesh->faces).text,
         raw_mesh_cell_name(raw, slot / mesh->faces).text);
  mesh_link(mesh, slot, other);
  return STATUS_OK;
}

Status edges_connect(const RawMesh *raw, const EdgeIndex *index, Mesh *mesh) {
  for (LocalIndex node = 0; node < raw->node_count; node++)
    for (LocalIndex entry = index->first[node], length; entry < index->first[node + 1];
         entry += length) {
      length = run_length(index, node, entry);
      TRY(connect_edge(raw, index->entries + entry, length, mesh));
    }
  return STATUS_OK;
}
