#include "parallel/interrupt.h"

#include "parallel/agree.h"

static struct Interrupt {
  bool (*is_wanted)(void *context);
  void *context;
  bool pending;
} interrupt;

static void forget(void *unused) {
  (void)unused;
  interrupt = (struct Interrupt){0};
}

Status interrupt_allow(Pool *pool, bool (*is_wanted)(void *context), void *context) {
  interrupt = (struct Interrupt){is_wanted, context, false};
  return pool_defer(pool, forget, NULL);
}

bool interrupt_is_pending(void) {
  if (interrupt.is_wanted && !interrupt.pending)
    interrupt.pending = interrupt.is_wanted(interrupt.context);
  return interrupt.pending;
}

Status interrupt_check(MPI_Comm comm) {
  if (interrupt.is_wanted && comm_any(comm, interrupt_is_pending()))
    FAIL(STATUS_STOPPED, "stopped on request, before there was a solution");
  return STATUS_OK;
}
