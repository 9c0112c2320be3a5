#pragma once

#include "setup/local_mesh.h"

#include <deal.II/grid/tria.h>

#include <memory>

namespace anechoic
{
/// A LocalMesh with the triangulation that it came from. Its owned cells are the triangulation's,
/// in their order and orientation.
template <int dim>
struct TriangulatedMesh
{
  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
  LocalMesh<dim> mesh;
};

template <int dim>
TriangulatedMesh<dim> triangulate(Domain<dim> domain, const Case &settings,
                                  const Communicator &communicator);
} // namespace anechoic
