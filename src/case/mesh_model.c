#include "src/case/mesh_model.h"

#include <strings.h>

#include "src/case/case_steps.h"

bool case_mesh_model_may_change(const Case *input) {
  const Section *section = case_text_find(input->text, "mesh_motion", NULL);
  return !input->time.present && (!section || !section_find(section, "model") ||
                                  strcasecmp(section_find(section, "model")->value, "auto") == 0);
}
