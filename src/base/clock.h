#ifndef HJDG_BASE_CLOCK_H
#define HJDG_BASE_CLOCK_H

/* Seconds since an arbitrary moment; never runs backwards. */
double clock_seconds(void);

#endif
