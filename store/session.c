#include "store/session.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "base/secrets.h"

enum { LOCALE_NAME_BYTES = 256 };

/* GDAL's own options belong to the thread too. */
static _Thread_local struct { // NOLINT(*-avoid-non-const-global-variables)
    unsigned depth;
    char **hosts_options;
    char hosts_locale[LOCALE_NAME_BYTES]; /* numeric; empty if it is C */
} session;

const char *pk_temporary_folder(void) {
    const char *folder = CPLGetConfigOption("TMPDIR", "");
    return *folder ? folder : "/tmp";
}

static void note_hosts_locale(void) {
    const char *name = setlocale(LC_NUMERIC, NULL); // NOLINT(concurrency-mt-unsafe): it only asks
    (void)snprintf(session.hosts_locale, sizeof session.hosts_locale, "%s",
                   name && strcmp(name, "C") != 0 ? name : "");
}

void pk_spatialite_allow(void) {
    note_hosts_locale();
    if (*session.hosts_locale)
        CPLSetThreadLocalConfigOption("SPATIALITE_LOAD", NULL);
}

void pk_spatialite_withdraw(void) {
    if (!*session.hosts_locale)
        return;
    CPLSetThreadLocalConfigOption("SPATIALITE_LOAD", "NO");
    // NOLINTBEGIN(concurrency-mt-unsafe): it undoes a change that was no safer
    if (strcmp(setlocale(LC_NUMERIC, NULL), session.hosts_locale) != 0)
        (void)setlocale(LC_NUMERIC, session.hosts_locale);
    // NOLINTEND(concurrency-mt-unsafe)
}

void pk_store_enter(void) {
    CPLPushErrorHandler(CPLQuietErrorHandler);
    /* Registering is not safe beside another thread that registers, or that opens a file. */
    static pthread_once_t drivers = PTHREAD_ONCE_INIT;
    pthread_once(&drivers, GDALAllRegister);
    if (session.depth++)
        return;
    session.hosts_options = CPLGetThreadLocalConfigOptions();
    CPLSetThreadLocalConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");
    /* GDAL's default is the working folder, which is often that of the inputs. */
    if (!CPLGetConfigOption("CPL_TMPDIR", NULL))
        CPLSetThreadLocalConfigOption("CPL_TMPDIR", pk_temporary_folder());
    note_hosts_locale();
    pk_spatialite_withdraw();
}

void pk_store_leave(void) {
    CPLPopErrorHandler();
    if (--session.depth)
        return;
    CPLSetThreadLocalConfigOptions((const char *const *)session.hosts_options);
    CSLDestroy(session.hosts_options);
}

const char *pk_gdal_message(void) {
    const char *message = CPLGetLastErrorMsg();
    return *message ? message : "GDAL gives no reason";
}

static void CPL_STDCALL take_note(CPLErr severity, CPLErrorNum number, const char *message) {
    (void)number;
    pk_gdal_notes *notes = CPLGetErrorHandlerUserData();
    if (severity < CE_Warning)
        return;
    notes->count++;
    if (severity >= CE_Failure && !*notes->failure)
        pk_hide_secrets(notes->failure, sizeof notes->failure, message);
    if (severity >= CE_Failure || notes->kept == PK_MOST_NOTES)
        return;
    pk_hide_secrets(notes->texts[notes->kept], PK_NOTE_BYTES, message);
    size_t same = 0;
    while (strcmp(notes->texts[same], notes->texts[notes->kept]) != 0)
        same++;
    notes->kept += same == notes->kept;
}

void pk_gdal_listen(pk_gdal_notes *notes) {
    CPLErrorReset();
    CPLPushErrorHandlerEx(take_note, notes);
}

void pk_gdal_stop_listening(void) {
    CPLPopErrorHandler();
}
