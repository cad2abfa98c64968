#include "parallel/distribute.h"

#include "base/hash.h"

static uint64_t hash_labels(const Labels *labels) {
  uint64_t hash = 0;
  for (int i = 0; i < labels->group_count; i++) {
    const Group *group = &labels->groups[i];
    hash = hash_word(hash_word(hash, group->kind), group->number);
    hash = hash_bytes(hash, group->name, strlen(group->name));
    if (group->segments)
      hash = hash_bytes(hash, group->segments, group->size * sizeof *group->segments);
  }
  hash = hash_bytes(hash, labels->first_member, (labels->label_count + 1) * sizeof(int));
  return hash_bytes(hash, labels->members, labels->first_member[labels->label_count] * sizeof(int));
}

static uint64_t hash_cell(const Domain *domain, LocalIndex cell) {
  const LocalIndex first = cell * domain->faces;
  uint64_t hash = hash_word(hash_word(0, domain->id[cell]), domain->region[cell]);
  hash = hash_bytes(hash, domain->corner + first, domain->faces * sizeof *domain->corner);
  for (LocalIndex slot = first; slot < first + domain->faces; slot++) {
    const LocalIndex neighbour = domain->neighbour[slot];
    hash = hash_word(hash, neighbour == NO_NEIGHBOUR ? NO_NEIGHBOUR : domain->id[neighbour]);
    hash = hash_word(hash_word(hash, domain->neighbour_face[slot]), domain->face_label[slot]);
  }
  return hash;
}

uint64_t domain_fingerprint(const Domain *domain) {
  uint64_t sum = 0; /* of integers, so the order is no matter */
  for (LocalIndex cell = 0; cell < domain->owned; cell++) sum += hash_cell(domain, cell);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, domain->comm);
  return hash_word(hash_labels(&domain->labels), sum);
}
