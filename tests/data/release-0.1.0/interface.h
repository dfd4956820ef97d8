// The interface of release 0.1.0, which programs were compiled against. After today's burgee.h it
// compiles only if nothing of it has changed. Never edit it.
#include <burgee.h>

_Static_assert(BURGEE_OK == 0 && BURGEE_FAILURE == 1 && BURGEE_BAD_INPUT == 2 &&
                   BURGEE_DIVERGED == 3 && sizeof(BurgeeStatus) == sizeof(int),
               "the statuses");
_Static_assert(BURGEE_VELOCITY == 0 && BURGEE_DISPLACEMENT == 1 && BURGEE_PRESSURE == 2 &&
                   sizeof(BurgeeField) == sizeof(int),
               "the fields");

typedef struct Burgee Burgee;
const char *burgee_version(void);
const char *burgee_error_message(void);
BurgeeStatus burgee_load(MPI_Comm comm, const char *case_path, Burgee **burgee);
void burgee_destroy(Burgee *burgee);
BurgeeStatus burgee_set(Burgee *burgee, const char *key, const char *value);
BurgeeStatus burgee_set_number(Burgee *burgee, const char *key, double value);
void burgee_set_log(Burgee *burgee, FILE *log);
typedef bool (*BurgeeCallback)(const Burgee *burgee, void *data);
void burgee_set_callback(Burgee *burgee, BurgeeCallback callback, void *data);
BurgeeStatus burgee_run(Burgee *burgee, const char *directory);
BurgeeStatus burgee_get(const Burgee *burgee, const char *name, double *value);
const char *burgee_name(const Burgee *burgee, int index);
BurgeeStatus burgee_probe(const Burgee *burgee, BurgeeField field, const double point[3],
                          double *values);
