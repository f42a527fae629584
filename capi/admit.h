/* Decides whether a call may enter Go. None may in a forked child: there the Go runtime has lost its
 * threads, and any call into it may hang. */
#ifndef ADMIT_H
#define ADMIT_H

#include "bridge.h"

/* Whether a struct of the caller's is there, with so many bytes or with all that this release knows. */
#define HOLDS(p, least) ((p) && (p)->size >= (least) && (p)->size <= sizeof *(p) + MAX_GROWTH)
#define SIZED(p) HOLDS(p, sizeof *(p))

extern bool bridge_forked;

/* Empties the error and the job of the options, and returns LAC_OK if Go may be entered. */
lac_status bridge_admit(const lac_options *options, lac_error *error);

/* Describes a failure in the error, if there is one, and returns its status. */
lac_status bridge_fail(lac_error *error, lac_status status, const char *message);

#endif
