#include "setup/waves/vortex_survey.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "setup/waves/field_sample.h"

#include <algorithm>

namespace anechoic
{
namespace
{
class VelocityField
{
public:
  VelocityField(const std::vector<std::string> &formulas, double moment, double step)
      : dim(static_cast<int>(formulas.size())), time(moment), h(step)
  {
    for (const std::string &formula : formulas)
      components.emplace_back(formula, Place{});
  }

  SmallVector<3> operator()(const SmallVector<3> &x) const
  {
    SmallVector<3> u;
    for (int d = 0; d < dim; ++d)
      u[d] = components[d](x, time);
    return u;
  }

  SmallMatrix<3> slopes_at(const SmallVector<3> &x) const
  {
    SmallMatrix<3> slopes;
    for (int d = 0; d < dim; ++d)
      slopes[d] =
          (0.5 / h) * ((*this)(x + h * unit_vector<3>(d)) - (*this)(x - h * unit_vector<3>(d)));
    return slopes;
  }

  /// Its size, less the share of the slopes that the error of the differences could explain.
  double vorticity(const SmallVector<3> &x, double doubtful_share = 1e-2) const
  {
    const SmallMatrix<3> slopes = slopes_at(x);
    SmallVector<3> curl;
    double error = 0;
    for (int d = 0; d < dim; ++d)
    {
      curl += cross(unit_vector<3>(d), slopes[d]);
      error += doubtful_share * norm(slopes[d]);
    }
    return std::max(norm(curl) - error, 0.);
  }

  /// The invariant Q, by which rotation exceeds strain. In a round vortex it is
  /// positive up to the radius of the fastest swirl. Plain shear has zero, to within rounding.
  double rotation(const SmallVector<3> &x) const
  {
    const SmallMatrix<3> slopes = slopes_at(x);
    double q = 0;
    for (int d = 0; d < dim; ++d)
      for (int e = 0; e < dim; ++e)
        q -= slopes[d][e] * (slopes[e][d] + 1e-3 * slopes[d][e]) / 2;
    return q > 0 ? q : 0;
  }

  /// Half the length of the chord through @p x along which the rotation is positive.
  double half_chord(const SmallVector<3> &x, int axis, double step, double longest) const
  {
    double length = 0;
    for (const double sign : {-1, 1})
    {
      double reach = step;
      while (reach < longest && rotation(x + sign * reach * unit_vector<3>(axis)) > 0)
        reach += std::max(step, 0.02 * reach);
      length += reach;
    }
    return length / 2;
  }

  int dim;

private:
  double time;
  double h;
  std::vector<Expression> components;
};

/// Sampling a random formula would use up the random numbers of the run.
bool may_swirl(const std::vector<std::string> &velocity)
{
  return velocity.size() > 1 && std::none_of(velocity.begin(), velocity.end(), is_random) &&
         std::any_of(velocity.begin(), velocity.end(), varies_in_space);
}
} // namespace

bool has_vorticity(const std::vector<std::string> &velocity, double end_time,
                   const SmallVector<3> &lower, const SmallVector<3> &upper, double spacing)
{
  if (!may_swirl(velocity))
    return velocity.size() > 1 && std::any_of(velocity.begin(), velocity.end(), is_random);
  const bool is_steady =
      end_time == 0 || std::none_of(velocity.begin(), velocity.end(), varies_in_time);
  double vorticity = 0;
  double slope = 0;
  for (int i = 0; i < (is_steady ? 1 : 7); ++i)
  {
    const VelocityField field(velocity, end_time * std::pow(0.43, i), 1e-4 * spacing);
    const auto sample = [&](const SmallVector<3> &x)
    {
      for (const SmallVector<3> &row : field.slopes_at(x))
        slope = std::max(slope, norm(row));
      return field.vorticity(x, 1e-6);
    };
    vorticity = std::max(vorticity, FieldSample(sample, lower, upper, 2 * spacing).peak());
  }
  return vorticity > 1e-6 * slope;
}

double shear_thickness(const std::vector<std::string> &velocity, const SmallVector<3> &mean_flow,
                       double time, const SmallVector<3> &lower, const SmallVector<3> &upper,
                       double spacing)
{
  if (!may_swirl(velocity))
    return 0;
  const VelocityField field(velocity, time, 1e-2 * spacing);
  const double vorticity = FieldSample([&](const SmallVector<3> &x) { return field.vorticity(x); },
                                       lower, upper, spacing)
                               .peak();
  const double difference =
      FieldSample([&](const SmallVector<3> &x) { return norm(field(x) - mean_flow); }, lower, upper,
                  spacing)
          .peak();
  return vorticity * norm(upper - lower) > 0.1 * difference ? difference / vorticity : 0;
}

std::vector<Vortex> find_vortices(const std::vector<std::string> &velocity, double time,
                                  const SmallVector<3> &lower, const SmallVector<3> &upper,
                                  double spacing)
{
  if (!may_swirl(velocity))
    return {};
  const VelocityField field(velocity, time, 1e-2 * spacing);
  const FieldSample sample([&](const SmallVector<3> &x) { return field.rotation(x); }, lower, upper,
                           spacing);
  std::vector<Vortex> vortices;
  double strongest = 0;
  for (const auto &[centre, rotation] : sample.maxima(100))
  {
    std::vector<double> chords(field.dim);
    for (int d = 0; d < field.dim; ++d)
      chords[d] = field.half_chord(centre, d, sample.spacing() / 20, (upper[d] - lower[d]) / 2);
    // In 3D the longest chord runs along the vortex.
    std::sort(chords.begin(), chords.end());
    const double radius = std::sqrt(chords[0] * chords[1]);
    vortices.push_back({radius, 0.6 * radius * std::sqrt(rotation), field(centre)});
    strongest = std::max(strongest, vortices.back().swirl);
  }
  // The dip of the pressure goes with the square of the swirl.
  const auto is_weak = [&](const Vortex &vortex)
  { return vortex.swirl < std::max(0.1 * strongest, 1e-6 * norm(vortex.velocity)); };
  vortices.erase(std::remove_if(vortices.begin(), vortices.end(), is_weak), vortices.end());
  return vortices;
}
} // namespace anechoic
