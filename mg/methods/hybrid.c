// Mayr, Noll and Gee (2020). A block preconditioner is cut at the interface and leaves its error
// there. Three Richardson steps put it between two Schwarz steps whose subdomains span the cut.
#include "mg/methods/methods.h"
#include "mg/smoothers/subdomains.h"

Operator *hybrid(Operator *block_preconditioner) {
  System *system = block_preconditioner->system;
  Operator *schwarz = scaled(system->settings->schwarz_damping, additive_schwarz(system));
  return IN_TURN(schwarz, block_preconditioner, schwarz);
}
