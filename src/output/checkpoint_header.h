/* How the header lies in a checkpoint: one small dataset for each member. Not collective. */
#ifndef HJDG_OUTPUT_CHECKPOINT_HEADER_H
#define HJDG_OUTPUT_CHECKPOINT_HEADER_H

#include "output/checkpoint.h"
#include "output/hdf5_file.h"

Status checkpoint_header_store(const Hdf5File *file, CheckpointHeader header);

/* Another format is STATUS_INPUT, and damage STATUS_SYSTEM. */
Status checkpoint_header_load(Pool *pool, const Hdf5File *file, CheckpointHeader *header);

#endif
