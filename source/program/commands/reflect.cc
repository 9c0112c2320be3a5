#include "commands/output_folder.h"
#include "commands/set_up.h"
#include "output/report/report.h"
#include "support/files.h"

#include <algorithm>

namespace anechoic
{
void reflect_command(const CaseArguments &arguments, const ReflectionQuery &query,
                     const Communicator &communicator, Console &console)
{
  Warnings found;
  Plan plan = set_up(read_case(arguments, communicator, found), communicator, found, console);
  plan.meter = {};
  const Case &settings = plan.settings;
  const std::vector<double> &angles = query.angles;
  if (settings.mesh_dimension() == 1 &&
      std::any_of(angles.begin(), angles.end(), [](double angle) { return angle != 0; }))
    throw input_error(
        {"--angles"},
        "the waves of this case can only come along the normal. Leave the option out.");
  refuse_if(plan.solver->facts().outlets.empty(), settings.place("Mesh/Periodic"),
            "the mesh has no boundary, so nothing reflects. Open a direction.");

  const std::vector<ReflectionTable> tables =
      reflection_tables(settings, plan.solver->facts().outlets, query);
  std::vector<std::string> warnings = found.texts();
  if (settings.medium.viscosity > 0)
    console.warning(warnings.emplace_back(
        settings.place("Medium/Viscosity")
            .says("the prediction leaves the viscosity out. Use compare to see what it adds.")));
  console.note(describe(plan, communicator));
  console.result(reflection_text(tables));
  OutputFolder folder(settings, communicator);
  folder.create();
  communicator.on_root(
      [&] { replace_file(settings.output.directory / "reflection.csv", reflection_csv(tables)); });

  Report report(*plan.solver, settings, communicator);
  report.add_reflections(tables);
  report.write("reflect", describe(plan, communicator), warnings);
}
} // namespace anechoic
