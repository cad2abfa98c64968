/* The further records that a face leaves for its cells in the schemes other than roe and ldg. */
#ifndef HJDG_KERNEL_SIMD_RECORDS_H
#define HJDG_KERNEL_SIMD_RECORDS_H

#include "kernel/simd/face.h"
#include "kernel/simd/measure.h"

/* The values of RECORD_MARKS. */
enum {
  MARK_WHOLE_FLUX, /* 1 if the cell must lift RECORD_FLUX, as at a wall */
  MARK_SONIC,      /* 1 if characteristics leave the face on both sides */
  MARK_OUTWARD,    /* the mean speed out of the cell, by the cell's own gradient */
  MARK_TOP_SPEED,  /* between the two sides' gradients */
  MARKS
};

/* A face's records, as one of its cells reads them. */
typedef struct {
  Vector of[WIDE_RECORDS][FACE_ROOM];
} FaceRecords;

INLINE int record_start(JOB, FaceRecord record) {
  return (int)record * record_block_size(FACE_MODES, LANES);
}

/* As face_deliver, from values at the face's points. */
INLINE void deliver_values(JOB, const Face *face, int side, FaceRecord record,
                           const Vector *values) {
  Vector modes[FACE_ROOM];
  multiply(TABLES.face_from_points, FACE_MODES, FACE_MODES, values, modes);
  face_deliver(job, &(Face){.records = face->records + record_start(job, record)}, side, modes);
}

INLINE void deliver_marks(JOB, const Face *face, int side, Vector marks[MARKS]) {
  records_store(MARKS, marks,
                face->records + side * RECORD_BLOCK_SIZE + record_start(job, RECORD_MARKS));
}

INLINE void gather_records(JOB, const Cell *cell, FaceRecords faces[MAX_FACES], Maxima *maxima) {
  for (int face = 0; face < FACES; face++) {
    const int32_t *offsets = cell_record_offsets(job, cell, face);
    for (int record = 0; record < WIDE_RECORDS; record++)
      records_gather(FACE_MODES, job->plan->work + record_start(job, record), offsets,
                     faces[face].of[record]);
    if (!job->stage.measure) continue;
    const Vector speed = faces[face].of[RECORD_MARKS][MARK_TOP_SPEED];
    maxima_note(maxima, MEASURE_SPEED_X, cell->lanes->live, speed);
    maxima_note(maxima, MEASURE_ADVECTION, cell->lanes->live,
                speed * inverse_width(job, cell->geometry));
  }
}

/* One mode of the flux, if the face is marked for it; otherwise 0. */
INLINE Vector whole_flux(const FaceRecords *face, int mode) {
  return vector_select(face->of[RECORD_MARKS][MARK_WHOLE_FLUX], face->of[RECORD_FLUX][mode],
                       vector_splat(0));
}

#endif
