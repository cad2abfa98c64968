/* What the library changes in its process, and only while one of its calls lasts. */
#ifndef HJDG_SOLVER_SESSION_H
#define HJDG_SOLVER_SESSION_H

#include "base/pool.h"
#include "hjdg.h"

/* Until `pool` is cleared: numbers are read and written with a point, and if `speak` notices reach
 * the caller's handler. */
Status session_enter_alone(Pool *pool, bool speak);

/* Collective. The same with notices from rank 0, and PETSc started and silent about errors. */
Status session_enter(Pool *pool, MPI_Comm comm);

/* Within a session, drops the notices or passes them on again. */
void session_mute(bool muted);

/* The words given to hjdg_initialize, ending with NULL. */
const char *const *session_options(void);

#endif
