#include <anechoic/absorbers/wave_separation.h>

#include <Eigen/QR>

#include <algorithm>
#include <stdexcept>

namespace anechoic
{
namespace
{
using Complex = std::complex<double>;

/// One type of matrix serves both fits, since each takes long to compile.
Eigen::VectorXcd least_squares(const Eigen::MatrixXcd &basis, const Eigen::VectorXcd &data)
{
  const Eigen::ColPivHouseholderQR<Eigen::MatrixXcd> factors(basis);
  if (factors.rank() < basis.cols())
    throw std::invalid_argument("The data do not determine the fit. Give more samples or gauges.");
  return factors.solve(data);
}
} // namespace

std::vector<Complex> fit_harmonics(const std::vector<double> &times,
                                   const std::vector<double> &values, double period,
                                   int n_harmonics)
{
  if (times.empty() || times.size() != values.size() || !(period > 0) || n_harmonics < 0)
    throw std::invalid_argument("fit_harmonics needs at least one time, a value for each time, a "
                                "positive period, and n_harmonics >= 0.");
  Eigen::MatrixXcd basis(times.size(), 2 * n_harmonics + 1);
  Eigen::VectorXcd data(times.size());
  for (Eigen::Index row = 0; row < basis.rows(); ++row)
  {
    data[row] = values[row];
    for (int n = -n_harmonics; n <= n_harmonics; ++n)
      basis(row, n + n_harmonics) =
          std::polar(n == 0 ? 1 : 0.5, -2 * M_PI * n * times[row] / period);
  }
  const Eigen::VectorXcd fitted = least_squares(basis, data);
  return {fitted.begin() + n_harmonics, fitted.end()};
}

bool can_separate_waves(const std::vector<double> &positions, double incident_number,
                        double reflected_number)
{
  Complex sum = 0;
  for (const double x : positions)
    sum += std::polar(1., (incident_number + reflected_number) * x);
  return std::norm(sum) < 0.9 * std::pow(positions.size(), 2);
}

SeparatedWaves separate_waves(const std::vector<double> &positions,
                              const std::vector<Complex> &amplitudes, double incident_number,
                              double reflected_number)
{
  if (positions.size() != amplitudes.size() ||
      !can_separate_waves(positions, incident_number, reflected_number))
    throw std::invalid_argument("separate_waves needs an amplitude for each gauge, and gauges that "
                                "can tell the two waves apart.");
  const auto n = static_cast<Eigen::Index>(positions.size());
  const Eigen::VectorXcd data = Eigen::Map<const Eigen::VectorXcd>(amplitudes.data(), n);
  Eigen::ArrayXcd ix = Complex(0, 1) * Eigen::Map<const Eigen::ArrayXd>(positions.data(), n);
  ix -= ix.mean();

  // Gauss-Newton steps in the factor. One that strays far has fitted noise, and is not taken.
  Complex factor = 1;
  Eigen::MatrixXcd basis(n, 3);
  for (int step = 0;; ++step)
  {
    basis.col(0) = (factor * incident_number * ix).exp();
    basis.col(1) = (-factor * reflected_number * ix).exp();
    const Eigen::VectorXcd waves = least_squares(basis.leftCols(2), data);
    if (n < 4 || step == 8 || waves.isZero(0))
      return {waves[0], waves[1]};
    const Eigen::VectorXcd unit = waves.normalized();
    basis.col(2) =
        ix * (incident_number * unit[0] * basis.col(0) - reflected_number * unit[1] * basis.col(1))
                 .array();
    const Complex next = factor + least_squares(basis, data)[2] / waves.norm();
    factor = std::abs(next - 1.) < 0.2 ? next : factor;
  }
}

std::vector<SeparatedComponent> separate_sea(const std::vector<double> &positions,
                                             const std::vector<WaveTrain> &records, double depth,
                                             double current, double gravity)
{
  const auto differs = [&](const WaveTrain &record)
  {
    return record.repeat_time != records[0].repeat_time ||
           record.amplitudes.size() != records[0].amplitudes.size();
  };
  if (records.size() < 2 || records.size() != positions.size() ||
      std::any_of(records.begin(), records.end(), differs))
    throw std::invalid_argument(
        "separate_sea needs two or more gauges, each with a record over the same times.");
  std::vector<SeparatedComponent> components;
  std::vector<Complex> amplitudes(records.size());
  for (std::size_t j = 1; j < records[0].amplitudes.size(); ++j)
  {
    const double frequency = records[0].frequency(j);
    const auto incident = LinearWaterWave::on_current(1 / frequency, depth, current, gravity);
    const auto reflected = LinearWaterWave::on_current(1 / frequency, depth, -current, gravity);
    if (!incident || !reflected ||
        !can_separate_waves(positions, incident->wave_number(), reflected->wave_number()))
      continue;
    for (std::size_t gauge = 0; gauge < records.size(); ++gauge)
      amplitudes[gauge] = records[gauge].amplitudes[j];
    components.push_back({frequency, separate_waves(positions, amplitudes, incident->wave_number(),
                                                    reflected->wave_number())});
  }
  return components;
}
} // namespace anechoic
