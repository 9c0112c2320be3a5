#pragma once

#include <anechoic/analysis/spectra.h>
#include <anechoic/equations/linear_acoustics.h>

#include <array>
#include <complex>
#include <vector>

namespace anechoic
{
/// A plane that reflects sound completely, such as a hard ground or the surface of the sea.
template <int dim>
struct MirrorPlane
{
  /// Returns the mirror image of a @p vector.
  SmallVector<dim> turned(const SmallVector<dim> &vector) const
  {
    return vector - (2 * dot(vector, normal)) * normal;
  }

  /// Returns the mirror image of the point @p x.
  SmallVector<dim> image(const SmallVector<dim> &x) const { return point + turned(x - point); }

  SmallVector<dim> point;
  SmallVector<dim> normal; ///< A unit vector.
  double sign = 1;         ///< It is 1 for a rigid plane, and -1 for one of zero pressure.
};

/// The surroundings of a FarField, and the kind of its data.
template <int dim>
struct FarFieldOptions
{
  /// The planes that close the surface. They must be at right angles to each other, and parallel to
  /// the mean flow.
  std::vector<MirrorPlane<dim>> mirrors;
  /// Whether a 2D surface stands for its revolution about the x axis. The areas of its points must
  /// then include the factor 2 pi y.
  bool is_axisymmetric = false;
  /// Whether the fluxes through the surface keep their nonlinear terms, and a friction.
  bool is_nonlinear = false;
};

/// The sound outside a closed surface in 2D or 3D, in a uniform subsonic flow. It is the integral
/// of Ffowcs Williams and Hawkings (1969) over a surface at rest, which for linear waves is
/// Kirchhoff's and is exact. All sources and scatterers must lie within the surface.
///
/// Add the points of a quadrature of the surface, call record() at equal intervals, and ask for the
/// signals or the amplitudes. The results are sums over the points. So in parallel, each rank adds
/// its own points, and the results of all ranks are added. The class keeps the whole record, in 8
/// bytes for each point and sample, or 4 (dim + 1) in a flow. Misuse causes a
/// std::invalid_argument.
template <int dim>
class FarField
{
public:
  /// Takes the @p medium outside the surface, and the points at which the sound is wanted.
  FarField(const LinearAcoustics<dim> &medium, const std::vector<SmallVector<dim>> &listeners,
           const FarFieldOptions<dim> &options = {});

  /// Adds a point of the surface, with the @p area that it stands for. The unit @p normal points
  /// towards the listeners.
  void add_point(const SmallVector<dim> &position, const SmallVector<dim> &normal, double area);

  /// Adds a sample for each point.
  /// @param states the deviations from the mean flow, with the scaled pressure P = p / (rho c)
  /// @param frictions if not empty, the viscous force of the outer fluid on a unit of the surface
  void record(const std::vector<AcousticState<dim>> &states,
              const std::vector<SmallVector<dim>> &frictions = {});

  /// Returns the record of a @p point, which a restart must save and restore.
  std::vector<float> &record_of(std::size_t point) { return points.at(point).record; }

  /// Returns the least and the largest time that sound needs from the surface to each listener.
  std::vector<std::array<double, 2>> travel_times() const;

  /// Returns for each listener the share of all directions that the surface and its mirror images
  /// cover. For a closed surface it is 1 at a point inside, and 0 at a point outside.
  std::vector<double> enclosure() const;

  /// Returns the pressure at each listener in time, less that of the first sample's steady state.
  /// Sample k of listener i belongs to the time (delays[i] + k) times the @p interval, counted from
  /// the first sample of the record. A value is complete as far as its time, less the least travel
  /// time, lies within the record.
  /// @param delays none may exceed the listener's least travel time, in intervals
  /// @param length of each signal; it must cover the record and the spread of the travel times
  std::vector<std::vector<double>> signals(double interval, const std::vector<double> &delays,
                                           std::size_t length) const;

  /// Returns the complex amplitude of the pressure at each listener.
  /// @param weights those of SpectralAnalysis, for the last samples of the record
  std::vector<std::complex<double>>
  amplitudes(double frequency, const std::vector<std::complex<double>> &weights) const;

private:
  struct Point
  {
    SmallVector<dim> position;
    SmallVector<dim> normal;
    double area;
    std::vector<float> record; ///< The channels of each sample.
  };

  /// Calls visit(source) for each image of a point.
  template <typename Visit>
  void for_each_image(const Point &point, const Visit &visit) const;

  LinearAcoustics<dim> far;
  std::vector<SmallVector<3>> targets;
  FarFieldOptions<dim> setting;
  /// The flux of mass, and that of momentum along the normal or along each axis.
  int n_channels;
  std::vector<Point> points;
};
} // namespace anechoic
