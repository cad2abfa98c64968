/* Some of the owned cells. */
#ifndef HJDG_SPACE_CELL_LIST_H
#define HJDG_SPACE_CELL_LIST_H

#include "parallel/domain.h"

typedef struct {
  LocalIndex count;
  const LocalIndex *items; /* NULL: the first `count` */
} CellList;

static inline CellList every_cell(const Domain *domain) { return (CellList){domain->owned, NULL}; }

static inline LocalIndex cell_list_item(CellList list, LocalIndex place) {
  return list.items ? list.items[place] : place;
}

#endif
