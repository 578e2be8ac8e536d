/* Preloaded, this makes every file system one without locks: flock fails with the error whose
   number is in FLOCK_ERRNO. With 0 it succeeds for all, as where locks hold on one node alone. */
#include <errno.h>
#include <stdlib.h>

int flock(int file, int operation) {
    (void)file;
    (void)operation;
    errno = atoi(getenv("FLOCK_ERRNO"));
    return errno == 0 ? 0 : -1;
}
