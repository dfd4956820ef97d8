// How many bytes a run may use.
#pragma once

#include <mpi.h>

// The physical memory, or less if a batch system or container limits the control group. `root`
// goes before /proc and /sys, and is empty outside tests.
double memory_of_machine(const char *root);

// What `ulimit -v` and `ulimit -d` leave for data, or infinity.
double memory_of_process(void);

// Collective: this rank's share of its machine, within the limits of its process.
double memory_of_rank(MPI_Comm comm);

// Collective: the shares of all ranks together.
double memory_of_job(MPI_Comm comm);
