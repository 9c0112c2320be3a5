#include "setup/flow/given_flow.h"

#include "setup/flow/face_nodes.h"

#include <numeric>

namespace anechoic
{
namespace
{
/// A signal's mean long after the run, when ramps have settled and pulses have passed, and a time
/// at which the signal is nearest to that. A mean that the sample cannot tell from one of the
/// @p likely values is that value.
std::pair<double, double> lasting_value(const std::function<double(double)> &signal,
                                        double end_time, const std::vector<double> &likely)
{
  // The golden ratio keeps the sample from falling in step with a period.
  constexpr double golden = 0.6180339887498949;
  constexpr int n_samples = 610;
  std::vector<std::pair<double, double>> samples;
  double mean = 0;
  double in_run = 0;
  for (int i = 1; i <= n_samples; ++i)
  {
    const double fraction = std::fmod(i * golden, 1);
    const double time = end_time * (1 + 50 * fraction);
    samples.emplace_back(signal(time), time);
    mean += samples.back().first * 2 * std::pow(std::sin(M_PI * fraction), 2) / n_samples;
    if (i % 10 == 0)
      in_run = std::fmax(in_run, std::abs(signal(end_time * fraction)));
  }
  const auto [least, most] = std::minmax_element(samples.begin(), samples.end());
  const double spread = most->first - least->first;
  // A signal that grows for ever has no such mean.
  if (!(spread <= 4 * in_run))
    return {signal(end_time), end_time};
  mean = std::clamp(mean, least->first, most->first);
  for (const double value : likely)
    if (std::abs(mean - value) <= 0.03 * spread + 1e-12 * in_run)
    {
      mean = value;
      break;
    }
  return {mean, std::min_element(samples.begin(), samples.end(),
                                 [&](const auto &a, const auto &b)
                                 { return std::abs(a.first - mean) < std::abs(b.first - mean); })
                    ->second};
}

template <int dim>
void measure_inflow(const CoarseMesh<dim> &mesh, const Case &settings, GivenFlow<dim> &given)
{
  Points<dim> points;
  Points<dim> areas;
  for (const FaceIndex face : mesh.boundary_faces())
    if (mesh.label(face).boundary == given.boundary)
      for (const FaceNodes<dim> &part :
           refined_face_nodes(mesh, face, *settings.discretization.degree))
      {
        points.insert(points.end(), part.points.begin(), part.points.end());
        areas.insert(areas.end(), part.areas.begin(), part.areas.end());
      }
  const auto rate_at = [&](double time)
  {
    given.velocity.time = time;
    double rate = 0;
    double gross = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      const SmallVector<dim> u = given.velocity(points[i]);
      rate -= dot(u, areas[i]);
      gross += norm(u) * norm(areas[i]);
    }
    return std::abs(rate) > 1e-9 * gross ? rate : 0;
  };
  given.rate = rate_at(0);
  if (const auto &formulas = settings.boundaries[given.boundary].incoming.velocity;
      std::any_of(formulas.begin(), formulas.end(), varies_in_time))
  {
    const double of_mean_flow =
        -dot(small_vector<dim>(settings.medium.mean_flow),
             std::accumulate(areas.begin(), areas.end(), SmallVector<dim>()));
    const auto [rate, time] =
        lasting_value(rate_at, settings.end_time, {of_mean_flow, given.rate, 0});
    const double then = rate_at(time);
    given.rate = rate;
    given.velocity.factor = then != 0 ? rate / then : 1;
  }

  const std::size_t per_face = std::lround(std::pow(*settings.discretization.degree + 1, dim - 1));
  for (std::size_t first = 0; first < points.size(); first += per_face)
  {
    const std::size_t middle = first + per_face / 2;
    const SmallVector<dim> u = given.velocity(points[middle]);
    for (std::size_t i = first;
         i < first + per_face && dot(u, areas[middle]) < -0.1 * norm(u) * norm(areas[middle]); ++i)
    {
      given.nodes.push_back(points[i]);
      given.normal += areas[i];
      given.area += norm(areas[i]);
      given.fastest =
          std::max(given.fastest, -dot(given.velocity(points[i]), normalized(areas[i])));
    }
  }
  given.normal = (given.area > 0 ? 1 / given.area : 0) * given.normal;
}
} // namespace

template <int dim>
std::vector<GivenFlow<dim>> given_flows(const CoarseMesh<dim> &mesh, const Case &settings)
{
  std::vector<GivenFlow<dim>> flows;
  for (int index = 0; index < static_cast<int>(settings.boundaries.size()); ++index)
    if (const BoundarySettings &boundary = settings.boundaries[index];
        boundary.condition == Condition::prescribed && !boundary.incoming.velocity.empty())
    {
      flows.push_back({index,
                       {boundary.incoming.velocity, small_vector<dim>(settings.medium.mean_flow),
                        settings.place(boundary, "Incoming velocity")}});
      measure_inflow(mesh, settings, flows.back());
    }
  return flows;
}

template <int dim>
std::map<int, double> given_pressures(const CoarseMesh<dim> &mesh, const Case &settings)
{
  std::map<int, double> pressures;
  for (const FaceIndex face : mesh.boundary_faces())
  {
    const int index = mesh.label(face).boundary;
    if (index < 0)
      continue;
    const BoundarySettings &boundary = settings.boundaries[index];
    const std::string &formula = boundary.incoming.pressure;
    if (boundary.condition != Condition::prescribed || !boundary.incoming.velocity.empty() ||
        !pressures.emplace(index, 0).second || formula.empty() || is_random(formula))
      continue;
    const Expression pressure(formula, settings.place(boundary, "Incoming pressure"));
    const SmallVector<dim> x = mesh.centre(face);
    pressures[index] =
        lasting_value([&](double time) { return pressure(x, time); }, settings.end_time, {0}).first;
  }
  return pressures;
}

template <int dim>
std::set<int> find_outflows(const CoarseMesh<dim> &mesh, double given_rate, const Case &settings)
{
  const SmallVector<dim> flow = small_vector<dim>(settings.medium.mean_flow);
  const std::map<int, double> pressures = given_pressures(mesh, settings);
  std::set<int> outflows;
  for (const FaceIndex face : mesh.boundary_faces())
    if (const int index = mesh.label(face).boundary;
        pressures.count(index) != 0 && dot(flow, mesh.normal(face)) > 1e-6 * norm(flow))
      outflows.insert(index);
  // Suction or a force may draw the flow in through any of them.
  if (given_rate < 0 || (given_rate == 0 && !settings.source.velocity.empty()))
    return outflows;
  const bool has_open_face = std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                                         std::mem_fn(&BoundarySettings::is_open));
  double lowest = has_open_face ? 0 : never;
  for (const auto &[index, pressure] : pressures)
    lowest = std::min(lowest, pressure);
  for (const auto &[index, pressure] : pressures)
    if (pressure == lowest)
      outflows.insert(index);
  return outflows;
}

ANECHOIC_IN_EACH_DIMENSION(given_flows);
ANECHOIC_IN_EACH_DIMENSION(given_pressures);
ANECHOIC_IN_EACH_DIMENSION(find_outflows);
} // namespace anechoic
