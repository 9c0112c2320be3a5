#include "commands/set_up.h"
#include "output/report/report.h"
#include "support/files.h"

#include <algorithm>

namespace anechoic
{
void reflect_command(const CaseArguments &arguments, const ReflectionQuery &query,
                     const Communicator &communicator, Console &console)
{
  const auto prepared = set_up(read_case(arguments, communicator), communicator, console);
  const Case &settings = prepared->settings;
  const std::vector<double> &angles = query.angles;
  if (settings.mesh_dimension() == 1 &&
      std::any_of(angles.begin(), angles.end(), [](double angle) { return angle != 0; }))
    throw input_error(
        {"--angles"},
        "the waves of this case can only come along the normal. Leave the option out.");
  if (prepared->solver->facts().outlets.empty())
    throw input_error(settings.place("Mesh/Periodic"),
                      "the mesh has no boundary, so nothing reflects. Open a direction.");

  const std::vector<ReflectionTable> tables =
      reflection_tables(settings, prepared->solver->facts().outlets, query);
  std::vector<std::string> warnings = settings.warnings;
  if (settings.medium.viscosity > 0)
    console.warning(warnings.emplace_back(
        settings.place("Medium/Viscosity")
            .says("the prediction leaves it out. Use compare to see what it adds.")));
  console.note(prepared->description);
  console.result(reflection_text(tables));
  communicator.on_root(
      [&]
      {
        create_folder(settings.output.directory);
        replace_file(settings.output.directory / "reflection.csv", reflection_csv(tables));
      });
  Report report(*prepared->solver, settings, communicator);
  report.add_reflections(tables);
  report.write("reflect", prepared->description, warnings);
}
} // namespace anechoic
