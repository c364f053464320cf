#include "base/locale.h"

#include <locale.h>
#include <pthread.h>

// NOLINTBEGIN(*-avoid-non-const-global-variables): a locale belongs to a thread, not to a call
static locale_t plain;
static _Thread_local locale_t hosts;
static _Thread_local unsigned depth;
// NOLINTEND(*-avoid-non-const-global-variables)

static void make_plain(void) {
    plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

void pk_locale_enter(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_plain);
    if (depth++ == 0)
        hosts = uselocale(plain);
}

void pk_locale_leave(void) {
    if (--depth == 0)
        uselocale(hosts);
}

unsigned pk_locale_suspend(void) {
    unsigned suspended = depth;
    if (depth)
        uselocale(hosts);
    depth = 0;
    return suspended;
}

void pk_locale_resume(unsigned suspended) {
    if (suspended)
        pk_locale_enter();
    depth = suspended;
}
