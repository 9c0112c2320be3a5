#include "gmsh_meshes.h"

#include "mesh/gmsh_file.h"
#include "simulation.h"

#include <gmsh.h>

namespace anechoic::testing
{
std::string gmsh_mesh(int dim, const std::string &script, const std::string &ending)
{
  static int count = 0;
  std::filesystem::path file = write_scratch_file("mesh-" + std::to_string(count++) + ".geo",
                                                  "SetFactory(\"OpenCASCADE\");" + script + "\n");
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::open(file.string());
  tolerate_high_order_prisms();
  gmsh::model::mesh::generate(dim);
  gmsh::write(file.replace_extension(ending).string());
  gmsh::finalize();
  return "Mesh/File = " + file.string();
}
} // namespace anechoic::testing
