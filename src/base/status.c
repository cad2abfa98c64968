#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[MESSAGE_SIZE];
static _Thread_local NoticeHandler *notice_handler;
static _Thread_local void *notice_context;

void status_set_message(const char *format, ...) {
  char text[MESSAGE_SIZE] = "";
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(message, text, sizeof message);
}

const char *status_message(void) { return message; }

void notice_set_handler(NoticeHandler *handler, void *context) {
  notice_handler = handler;
  notice_context = context;
}

void notice(const char *format, ...) {
  if (!notice_handler) return;
  char text[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  notice_handler(text, notice_context);
}
