/* How a failure travels: a function returns a Status and leaves one message behind. */
#ifndef HJDG_BASE_STATUS_H
#define HJDG_BASE_STATUS_H

/* The values are the program's exit codes. */
typedef enum {
  STATUS_OK = 0,
  STATUS_SYSTEM = 1,
  STATUS_INPUT = 2,
  STATUS_BREAKDOWN = 3,
  STATUS_STOPPED = 75
} Status;

enum { MESSAGE_SIZE = 2048 };

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* Replaces this thread's message. The arguments may include status_message(). */
PRINTF_LIKE(1) void status_set_message(const char *format, ...);
const char *status_message(void);

/* Returns `status` from the calling function. The message gives place, value and remedy. */
#define FAIL(status, ...) return (status_set_message(__VA_ARGS__), (status))

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
  do {                                                                                             \
    const Status tried = (call);                                                                   \
    if (tried != STATUS_OK) return tried;                                                          \
  } while (0)

/* As TRY, and puts "place: " before the message. */
#define TRY_AT(place, call)                                                                        \
  do {                                                                                             \
    const Status tried = (call);                                                                   \
    if (tried != STATUS_OK) FAIL(tried, "%s: %s", (place), status_message());                      \
  } while (0)

/* Notices tell the user something without failing. They are dropped until a handler is set; the
 * solver sets one on rank 0 only, so raise a notice on every rank or on rank 0. */
typedef void NoticeHandler(const char *text, void *context);
void notice_set_handler(NoticeHandler *handler, void *context);
PRINTF_LIKE(1) void notice(const char *format, ...);

#endif
