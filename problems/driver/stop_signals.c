#include "problems/driver/stop_signals.h"

#include <signal.h>
#include <stddef.h>

static const int SIGNALS[] = {SIGTERM, SIGINT, SIGUSR1};
enum { N_SIGNALS = sizeof SIGNALS / sizeof *SIGNALS };

static struct sigaction earlier[N_SIGNALS];
static volatile sig_atomic_t caught;

static void note_signal(int number) {
  caught = number;
}

void stop_signals_catch(void) {
  for (int i = 0; i < N_SIGNALS; ++i) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    if (SIGNALS[i] == SIGINT)
      action.sa_flags |= (int)SA_RESETHAND;
    sigemptyset(&action.sa_mask);
    sigaction(SIGNALS[i], NULL, &earlier[i]);
    if (earlier[i].sa_handler != SIG_IGN)
      sigaction(SIGNALS[i], &action, NULL);
  }
}

void stop_signals_release(void) {
  for (int i = 0; i < N_SIGNALS; ++i)
    sigaction(SIGNALS[i], &earlier[i], NULL);
  caught = 0;
}

const char *stop_signal_caught(MPI_Comm comm) {
  int number = caught;
  MPI_Allreduce(MPI_IN_PLACE, &number, 1, MPI_INT, MPI_MAX, comm);
  return number == SIGTERM   ? "SIGTERM"
         : number == SIGINT  ? "SIGINT"
         : number == SIGUSR1 ? "SIGUSR1"
                             : NULL;
}
