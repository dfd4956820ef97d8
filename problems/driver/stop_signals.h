// Turns SIGTERM, SIGINT and SIGUSR1 into a request to stop.
#pragma once

#include <mpi.h>

// A signal that the process ignores stays ignored, and a second SIGINT ends it at once.
void stop_signals_catch(void);

// Brings the earlier handlers back.
void stop_signals_release(void);

// Collective. The name of a signal that some rank has caught, or NULL.
const char *stop_signal_caught(MPI_Comm comm);
