#include "setup/medium/potential_flow.h"

#include "mesh/face_contacts.h"
#include "mesh/sides.h"
#include "support/tensor_grid.h"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCholesky>

namespace anechoic
{
namespace
{
template <int dim>
bool is_wall(const CoarseMesh<dim> &mesh, FaceIndex face, const Case &settings)
{
  const int boundary = mesh.label(face).boundary;
  return boundary >= 0 && !settings.boundaries[boundary].stands_for_open_space() &&
         (settings.boundaries[boundary].is_wall() ||
          (!settings.boundaries[boundary].incoming.velocity.empty() &&
           !settings.boundaries[boundary].has_incoming_pressure()));
}

/// The metrics of a cell at its nodes.
template <int dim>
struct SpectralCell
{
  SpectralCell(const Geometry<dim> &geometry, const CellMap<dim> &map, int degree)
      : points(geometry.nodes(map, degree))
  {
    std::array<Points<dim>, dim> slopes;
    for (int a = 0; a < dim; ++a)
      slopes[a] = differentiate(lobatto_basis(degree), points, a);
    for (int node = 0; node < static_cast<int>(points.size()); ++node)
    {
      SmallMatrix<dim> tangents;
      double weight = 1;
      for (int a = 0; a < dim; ++a)
      {
        tangents[a] = slopes[a][node];
        weight *= lobatto_basis(degree).weights[grid_index(node, a, degree + 1)];
      }
      const double jacobian = determinant<dim>(tangents);
      SmallMatrix<dim> &rows = gradients.emplace_back(area_normals<dim>(tangents));
      for (SmallVector<dim> &row : rows)
        row = (1 / jacobian) * row;
      volumes.push_back(weight * jacobian);
    }
  }

  Points<dim> points;
  std::vector<SmallMatrix<dim>> gradients; ///< of the reference coordinates
  std::vector<double> volumes;
};

/// Laplace's equation for the potential of the disturbance.
template <int dim>
class Disturbance
{
public:
  Disturbance(const CoarseMesh<dim> &coarse_mesh, int polynomial_degree)
      : mesh(coarse_mesh), degree(polynomial_degree), n(degree + 1)
  {
    // A node is known by the weights that the vertices would have if the nodes were equidistant.
    std::map<std::vector<std::pair<int, int>>, int> known;
    for (const CoarseCell<dim> &cell : mesh.cells)
    {
      std::vector<int> &own = numbers.emplace_back();
      for (int node = 0; node < power(n, dim); ++node)
      {
        std::vector<std::pair<int, int>> weights;
        for (int corner = 0; corner < 1 << dim; ++corner)
        {
          int weight = 1;
          for (int a = 0; a < dim; ++a)
            weight *= corner >> a & 1 ? grid_index(node, a, n) : degree - grid_index(node, a, n);
          if (weight != 0)
            weights.emplace_back(cell.vertices[corner], weight);
        }
        std::sort(weights.begin(), weights.end());
        own.push_back(known.emplace(weights, known.size()).first->second);
      }
    }
    right_side.setZero(static_cast<Eigen::Index>(known.size()));
    for (int cell = 0; cell < static_cast<int>(mesh.cells.size()); ++cell)
      add_stiffness(cell);
  }

  /// Imposes dphi/dn + a phi = b, where condition(x, n) returns a and b.
  template <typename Robin>
  void add_face(FaceIndex face, const Robin &condition)
  {
    const SpectralCell<dim> cell(mesh.geometry, mesh.map(face), degree);
    for (int i = 0; i < power(n, dim - 1); ++i)
    {
      const int node = face_node(face.face, i, n);
      const SmallVector<dim> normal =
          (face.face % 2 - 0.5) * 2 * cell.gradients[node][face.face / 2];
      const double area = norm(normal) * cell.volumes[node] / lobatto_basis(degree).weights[0];
      const std::array<double, 2> terms = condition(cell.points[node], normalized(normal));
      const int number = numbers[face.cell][node];
      entries.emplace_back(number, number, area * terms[0]);
      right_side[number] += area * terms[1];
    }
  }

  /// Returns whether the solver has converged.
  bool solve()
  {
    Eigen::SparseMatrix<double> matrix(right_side.size(), right_side.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    entries = {};
    if constexpr (dim == 3)
    {
      Eigen::ConjugateGradient<Eigen::SparseMatrix<double>> solver(matrix);
      potential = solver.setTolerance(1e-11).solve(right_side);
      return solver.info() == Eigen::Success;
    }
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver(matrix);
    potential = solver.solve(right_side);
    return solver.info() == Eigen::Success;
  }

  Points<dim> gradient_in(int index) const
  {
    const SpectralCell<dim> cell(mesh.geometry, mesh.cells[index].map, degree);
    std::vector<double> values;
    for (const int number : numbers[index])
      values.push_back(potential[number]);
    Points<dim> gradient(values.size());
    for (int a = 0; a < dim; ++a)
    {
      const std::vector<double> slopes = differentiate(lobatto_basis(degree), values, a);
      for (std::size_t node = 0; node < values.size(); ++node)
        gradient[node] += slopes[node] * cell.gradients[node][a];
    }
    return gradient;
  }

private:
  /// Only the lower triangle.
  void add_stiffness(int index)
  {
    const SpectralCell<dim> cell(mesh.geometry, mesh.cells[index].map, degree);
    const int n_nodes = power(n, dim);
    Eigen::MatrixXd local = Eigen::MatrixXd::Zero(n_nodes, n_nodes);
    std::vector<std::pair<int, SmallVector<dim>>> slopes;
    for (int q = 0; q < n_nodes; ++q)
    {
      slopes.clear();
      for (int a = 0; a < dim; ++a)
        for (int j = 0, i = grid_index(q, a, n); j < n; ++j)
          slopes.emplace_back(q + (j - i) * power(n, a),
                              lobatto_basis(degree).derivative[i * n + j] * cell.gradients[q][a]);
      for (const auto &[row, of_row] : slopes)
        for (const auto &[column, of_column] : slopes)
          local(row, column) += cell.volumes[q] * dot(of_row, of_column);
    }
    for (int row = 0; row < n_nodes; ++row)
      for (int column = 0; column < n_nodes; ++column)
        if (local(row, column) != 0 && numbers[index][row] >= numbers[index][column])
          entries.emplace_back(numbers[index][row], numbers[index][column], local(row, column));
  }

  const CoarseMesh<dim> &mesh;
  int degree;
  int n;
  std::vector<std::vector<int>> numbers; ///< of the nodes of each cell
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd right_side;
  Eigen::VectorXd potential;
};

/// The middle of the walls that the @p flow runs into.
template <int dim>
SmallVector<dim> middle_of_obstacles(const CoarseMesh<dim> &mesh, const SmallVector<dim> &flow,
                                     const Case &settings)
{
  SmallVector<dim> sum;
  double total = 0;
  for (const FaceIndex face : mesh.boundary_faces())
    if (is_wall(mesh, face, settings))
    {
      const SmallMatrix<dim> areas =
          area_normals<dim>(mesh.geometry.tangents(mesh.map(face), face_centre<dim>(face.face)));
      const double weight = std::abs(dot(areas[face.face / 2], flow));
      sum += weight * mesh.centre(face);
      total += weight;
    }
  const BoundingBox<dim> box = mesh.bounding_box();
  return total > 0 ? (1 / total) * sum : 0.5 * (box.lower + box.upper);
}
} // namespace

template <int dim>
bool flow_meets_obstacle(const CoarseMesh<dim> &region, const Case &settings)
{
  if (settings.medium.speed() == 0 || settings.mesh.is_box())
    return false;
  const SmallVector<dim> along = normalized(small_vector<dim>(settings.medium.mean_flow));
  const auto edges = region.boundary_edges();
  bool meets_obstacle = false;
  for (const FaceIndex face : region.boundary_faces())
  {
    // Less is more likely a wall or a flow that is slightly off its direction.
    if (!is_wall(region, face, settings) || std::abs(dot(region.normal(face), along)) < 0.1)
      continue;
    // A uniform flow may leave through a piston.
    meets_obstacle =
        meets_obstacle || dot(region.normal(face), along) < 0 ||
        settings.boundaries[region.label(face).boundary].condition != Condition::prescribed;
    for (const Contact<dim> &contact : contacts_of(region, face, edges))
      if (!is_wall(region, contact.other, settings))
        return false;
  }
  return meets_obstacle;
}

template <int dim>
PotentialFlow<dim>::PotentialFlow(const CoarseMesh<dim> &region, const Case &settings)
    : far_flow(small_vector<dim>(settings.medium.mean_flow))
{
  const Place place = settings.place("Medium/Potential flow");
  refuse_if(
      !settings.mesh.periodic.empty() || settings.mesh.is_box(), place,
      "a potential flow needs a mesh from a File or a Generator, without Periodic directions. "
      "Give the Mean flow by expressions instead.");

  // This many nodes take a few seconds.
  const auto is_affordable = [&](int degree, std::size_t n_cells)
  { return static_cast<double>(n_cells) * power(degree, dim) <= (dim == 3 ? 1.5e5 : 3e5); };
  int degree = std::clamp(*settings.discretization.degree, 2, dim == 3 ? 4 : 6);
  CoarseMesh<dim> mesh = region;
  for (; mesh.refinements > 0 && is_affordable(degree, mesh.cells.size() << dim); n_parts *= 2)
    mesh.refine();
  while (degree > 2 && !is_affordable(degree, mesh.cells.size()))
    --degree;
  Disturbance<dim> disturbance(mesh, degree);

  std::vector<FaceIndex> open;
  for (const FaceIndex face : mesh.boundary_faces())
    if (is_wall(mesh, face, settings))
      disturbance.add_face(face,
                           [&](const SmallVector<dim> &, const SmallVector<dim> &normal) {
                             return std::array{0., -dot(far_flow, normal)};
                           });
    else
      open.push_back(face);
  const SmallVector<dim> middle = middle_of_obstacles(mesh, far_flow, settings);
  std::vector<Side<dim>> sides;
  for (const std::vector<FaceIndex> &faces : connected_faces(mesh, open, false))
    sides.push_back(describe_side(mesh, faces));
  // The Mean flow holds at the ends of a duct that face it or, without any, at those that it
  // leaves.
  const auto cosine_at = [&](const Side<dim> &side)
  { return dot(normalized(far_flow), side.normal()); };
  const bool has_inlet = std::any_of(sides.begin(), sides.end(),
                                     [&](const Side<dim> &side)
                                     { return !side.is_flat() || cosine_at(side) < -1e-6; });
  bool has_free_end = false;
  bool is_driven = false;
  for (const Side<dim> &side : sides)
  {
    const std::vector<FaceIndex> &faces = side.faces;
    const bool ends_duct = side.is_flat();
    const bool is_given = ends_duct && (has_inlet ? -1 : 1) * cosine_at(side) > 1e-6;
    has_free_end = has_free_end || !is_given;
    is_driven = is_driven || is_given || !ends_duct;
    if (!ends_duct)
      centre = middle;
    const auto condition = [&, stiffness = 1e4 / side.cell_size, start = mesh.centre(faces[0])](
                               const SmallVector<dim> &x, const SmallVector<dim> &normal)
    {
      const SmallVector<dim> r = x - middle;
      return ends_duct ? std::array{stiffness, -stiffness * dot(far_flow, x - start)}
                       : std::array{(dim - 1) * std::max(dot(normal, r), 0.) / dot(r, r), 0.};
    };
    for (std::size_t i = 0; i < faces.size() && !is_given; ++i)
      disturbance.add_face(faces[i], condition);
  }
  refuse_if(!sides.empty() && !is_driven, place,
            "the Mean flow runs along all ends of this duct. Give the velocity with which it "
            "enters or leaves through one.");
  refuse_if(
      !has_free_end || !disturbance.solve(), place,
      "no potential flow was found. It needs an open boundary through which it can leave. Open "
      "one, or give the Mean flow by expressions.");

  for (int index = 0; index < static_cast<int>(mesh.cells.size()); ++index)
  {
    // The field is stored along the axes of the shape, which the cell may have turned or mirrored.
    const CellMap<dim> &map = mesh.cells[index].map;
    CellMap<dim> to_shape;
    for (int a = 0; a < dim; ++a)
    {
      const bool is_mirrored = map.axes[a].from > map.axes[a].to;
      to_shape.axes[map.axes[a].shape_axis] = {a, no_side, is_mirrored ? 1. : 0.,
                                               is_mirrored ? 0. : 1.};
    }
    velocities[part_of(map)] = {degree,
                                values_on_grid<dim>({degree, disturbance.gradient_in(index)},
                                                    to_shape, lobatto_coordinates<dim>(degree))};
  }
}

template <int dim>
typename PotentialFlow<dim>::Part PotentialFlow<dim>::part_of(const CellMap<dim> &cell) const
{
  Part part{cell.shape, {}};
  for (const CellAxis &axis : cell.axes)
    part.second[axis.shape_axis] = std::min(static_cast<int>(n_parts * axis.at(0.5)), n_parts - 1);
  return part;
}

template <int dim>
Points<dim> PotentialFlow<dim>::at_nodes(const Geometry<dim> &geometry, const CellMap<dim> &cell,
                                         int degree) const
{
  const CellMap<dim> foot = cell.foot();
  const Part part = part_of(foot);
  CellMap<dim> in_part = foot;
  for (CellAxis &axis : in_part.axes)
    for (double *end : {&axis.from, &axis.to})
      *end = n_parts * *end - part.second[axis.shape_axis];
  Points<dim> flow = values_on_grid(velocities.at(part), in_part, lobatto_coordinates<dim>(degree));
  if (cell.is_grown() && centre)
  {
    const Points<dim> feet = geometry.nodes(foot, degree);
    const Points<dim> points = geometry.nodes(cell, degree);
    for (std::size_t node = 0; node < flow.size(); ++node)
      flow[node] =
          std::pow(std::min(norm(feet[node] - *centre) / norm(points[node] - *centre), 1.), dim) *
          flow[node];
  }
  for (SmallVector<dim> &velocity : flow)
    velocity += far_flow;
  return flow;
}

ANECHOIC_IN_EACH_DIMENSION(flow_meets_obstacle);
ANECHOIC_TYPE_IN_EACH_DIMENSION(class PotentialFlow);
} // namespace anechoic
