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

/* Fails for an option given to hjdg_initialize that should have been read by now and was not. */
Status session_check_options(void);

/* Tells of the options that are still unread once the steps have been taken. */
void session_report_unused_options(void);

#endif
