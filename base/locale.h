/* The library works in the C locale, whatever the host's: numbers have a point, and case folds as
 * in ASCII. Only the thread's locale is switched, so the host's other threads never notice. */
#pragma once

/* They nest. pk_arena_try calls them, and so they hold for all work on every thread. */
void pk_locale_enter(void);
void pk_locale_leave(void);

/* Around a call back into the host, which gets its own locale. */
unsigned pk_locale_suspend(void);
void pk_locale_resume(unsigned suspended);
