#include <anechoic/absorbers/convex_pml.h>

#include <limits>
#include <numeric>

namespace anechoic
{
/// A point counts with its area as seen along the mean of the flow. The weights sum to 1.
template <int dim>
std::vector<double> FlowAtLayer<dim>::weights() const
{
  SmallVector<dim> mean;
  for (const Sample &sample : samples)
    mean += norm(sample.area_normal) * sample.mach;
  std::vector<double> shares;
  shares.reserve(samples.size());
  for (const Sample &sample : samples)
    // The second term serves a flow that runs along all faces.
    shares.push_back((norm(mean) > 0 ? std::abs(dot(sample.area_normal, normalized(mean))) : 0) +
                     1e-9 * norm(sample.area_normal));
  const double total = std::accumulate(shares.begin(), shares.end(), 0.);
  for (double &share : shares)
    share /= total;
  return shares;
}

template <int dim>
SmallVector<dim> FlowAtLayer<dim>::mach() const
{
  const std::vector<double> shares = weights();
  SmallVector<dim> mean;
  for (std::size_t i = 0; i < samples.size(); ++i)
    mean += shares[i] * samples[i].mach;
  return mean;
}

template <int dim>
SmallVector<dim> FlowAtLayer<dim>::time_shift(double largest_displacement) const
{
  const SmallVector<dim> mean = mach();
  if (!(norm(mean) > 0))
    return {};
  const SmallVector<dim> along = normalized(mean);
  const std::vector<double> shares = weights();
  double speed = 0;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < samples.size(); ++i)
  {
    const Sample &sample = samples[i];
    const double local_speed = sample.sound_speed * (1 - dot(sample.mach, sample.mach));
    speed += shares[i] * local_speed;
    least = std::min(least, dot(sample.mach, along) / local_speed);
  }
  const double cap = least + 4 / (largest_displacement * (1 - dot(mean, mean)));
  return std::min(norm(mean) / speed, std::max(cap, 0.)) * along;
}

template class FlowAtLayer<1>;
template class FlowAtLayer<2>;
template class FlowAtLayer<3>;
} // namespace anechoic
