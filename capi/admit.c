#include "admit.h"

#include <pthread.h>
#include <stdio.h>

bool bridge_forked;

static void note_fork(void) { bridge_forked = true; }

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(NULL, NULL, note_fork); }

lac_status bridge_fail(lac_error *error, lac_status status, const char *message) {
    if (SIZED(error)) {
        error->status = status;
        snprintf(error->message, sizeof error->message, "%s", message);
    }
    return status;
}

lac_status bridge_admit(const lac_options *options, lac_error *error) {
    if (HOLDS(options, FIRST_OPTIONS_SIZE) && options->job)
        *options->job = NULL;
    if (SIZED(error)) {
        error->status = error->system_error = 0;
        error->line = error->column = 0;
        error->message[0] = '\0';
    }
    if (bridge_forked)
        return bridge_fail(error, LAC_FORKED,
                           "lacunary does not work in a process that was forked after the library "
                           "was loaded; start workers with spawn (or exec), or fork before the "
                           "first use. Python's forkserver loads it if the main module makes a "
                           "polynomial on import; call multiprocessing.set_forkserver_preload([]) "
                           "before the first pool");
    return error && !SIZED(error) ? LAC_INVALID : LAC_OK;
}
