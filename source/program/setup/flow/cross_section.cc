#include "setup/flow/cross_section.h"

#include "support/dimensions.h"
#include "support/tensor_grid.h"

#include <Eigen/SparseCholesky>

#include <numeric>

namespace anechoic
{
template <int dim>
CrossSection<dim>::CrossSection(const std::vector<FaceNodes<dim>> &faces, int degree)
{
  Points<dim> all;
  for (const FaceNodes<dim> &face : faces)
    all.insert(all.end(), face.points.begin(), face.points.end());
  tolerance = 10 * BoundingBox<dim>(all).tolerance();
  const auto search_among = [](const Points<dim> &points)
  {
    std::vector<SmallVector<3>> in_space(points.size());
    std::transform(points.begin(), points.end(), in_space.begin(), in_3d<dim>);
    return std::make_shared<const NearestPoints>(in_space);
  };

  search = search_among(all);
  const SmallVector<3> reach{{tolerance, tolerance, tolerance}};
  std::vector<int> numbers(all.size(), -1);
  for (std::size_t i = 0; i < all.size(); ++i)
    if (numbers[i] < 0)
    {
      for (const std::size_t twin : search->within(in_3d(all[i]) - reach, in_3d(all[i]) + reach))
        numbers[twin] = static_cast<int>(nodes.size());
      numbers[i] = static_cast<int>(nodes.size());
      nodes.push_back(all[i]);
    }
  search = search_among(nodes);

  masses.resize(nodes.size());
  auto first = numbers.begin();
  for (const FaceNodes<dim> &face : faces)
  {
    const auto last = first + static_cast<std::ptrdiff_t>(face.points.size());
    add_face(face, {first, last}, degree);
    first = last;
  }
}

template <int dim>
void CrossSection<dim>::add_face(const FaceNodes<dim> &face, const std::vector<int> &numbers,
                                 int degree)
{
  const LobattoBasis &basis = lobatto_basis(degree);
  const int n = degree + 1;
  for (int node = 0; node < static_cast<int>(numbers.size()); ++node)
  {
    const double weight = norm(face.areas[node]);
    masses[numbers[node]] += weight;
    SmallMatrix<dim> frame;
    frame[dim - 1] = normalized(face.areas[node]);
    for (int a = 0; a < dim - 1; ++a)
      frame[a] = face.tangents[a][node];

    // Only the polynomials of the lines through a node have a slope there.
    std::map<int, SmallVector<dim>> gradients;
    for (int a = 0; a < dim - 1; ++a)
      for (int k = 0, i = grid_index(node, a, n); k < n; ++k)
        gradients[numbers[node + (k - i) * power(n, a)]] +=
            basis.derivative[i * n + k] / determinant<dim>(frame) * area_normals<dim>(frame)[a];
    for (const auto &[row, tested] : gradients)
      for (const auto &[column, tried] : gradients)
        stiffness.push_back({row, column, weight * dot(tested, tried)});
  }
}

template <int dim>
void CrossSection<dim>::hold(const SmallVector<dim> &x, double speed)
{
  if (const std::size_t node = search->to(in_3d(x))[0]; norm(nodes[node] - x) <= tolerance)
    held[static_cast<int>(node)] = speed;
}

template <int dim>
double CrossSection<dim>::area() const
{
  return std::accumulate(masses.begin(), masses.end(), 0.);
}

template <int dim>
double CrossSection<dim>::flow_rate(const std::vector<double> &speeds) const
{
  return std::inner_product(masses.begin(), masses.end(), speeds.begin(), 0.);
}

template <int dim>
std::vector<double> CrossSection<dim>::develop(const std::vector<double> &speeds, double spread,
                                               std::optional<double> rate) const
{
  constexpr int n_steps = 32;
  const auto size = static_cast<int>(nodes.size());
  const Eigen::Map<const Eigen::VectorXd> all_masses(masses.data(), size);
  Eigen::VectorXd free_masses = all_masses;
  Eigen::VectorXd from_held = Eigen::VectorXd::Zero(size);
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(size + stiffness.size());
  for (int i = 0; i < size; ++i)
    entries.emplace_back(i, i, masses[i]);
  for (const auto &[node, speed] : held)
  {
    free_masses[node] = 0;
    from_held[node] = masses[node] * speed;
  }
  for (const auto &[row, column, value] : stiffness)
    if (held.count(row) == 0 && held.count(column) == 0)
      entries.emplace_back(row, column, spread / n_steps * value);
    else if (held.count(row) == 0)
      from_held[row] -= spread / n_steps * value * held.at(column);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> backward_euler(matrix);

  const Eigen::VectorXd of_gradient = backward_euler.solve(free_masses);
  Eigen::VectorXd w = Eigen::Map<const Eigen::VectorXd>(speeds.data(), size);
  for (int step = 0; step < n_steps; ++step)
  {
    w = backward_euler.solve((free_masses.cwiseProduct(w) + from_held).eval()).eval();
    if (rate && free_masses.sum() > 0)
      w += (*rate - all_masses.dot(w)) / all_masses.dot(of_gradient) * of_gradient;
  }
  return {w.begin(), w.end()};
}

template <int dim>
double CrossSection<dim>::friction(const std::vector<double> &speeds) const
{
  double force = 0;
  for (const auto &[row, column, value] : stiffness)
    force += held.count(row) == 0 ? value * speeds[column] : 0;
  double free_area = area();
  for (const auto &[node, speed] : held)
    free_area -= masses[node];
  return held.empty() || held.size() == nodes.size() ? 0 : force / free_area;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class CrossSection);
} // namespace anechoic
