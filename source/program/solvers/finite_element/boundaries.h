#pragma once

#include "solvers/data_monitor.h"
#include "solvers/finite_element/space.h"
#include "solvers/incoming_wave.h"

#include <anechoic/absorbers/system_terms.h>

namespace anechoic::finite_element
{
/// How the case's conditions are imposed, and their data.
template <int dim>
class Boundaries
{
public:
  /// A face whose condition is a term of the weak form.
  struct Face
  {
    typename Space<dim>::Cell cell;
    unsigned int number;
    int boundary;
    ConditionOptions condition;
    bool takes_wave;
    bool is_exact; ///< If so, ExactEnds gives the term in place of the condition.
  };

  Boundaries(const Space<dim> &space, const Case &settings);

  /// Sets the velocities that are given, to (1 - @p weight) times their values in @p target plus
  /// @p weight times their data.
  void impose_velocities(double time, double weight, Vector &target);

  /// The incoming waves, at the nodes between the region and the layers that they pass.
  void set_entrance_waves(double time, Vector &target);

  /// The incoming wave on a face that takes one.
  AcousticState<dim> wave_on(const Face &face, const SmallVector<dim> &x,
                             const SmallVector<dim> &normal, const Material &material, double time);

  /// The largest given speed on this rank, and its rate of change, in a sample of the run's times.
  std::pair<double, double> given_speed_and_rate(double end_time) const;

  /// The change of the unknowns that a wave with this velocity and P makes.
  std::function<AcousticState<dim>(const AcousticState<dim> &)> change_of_unknowns =
      [](const AcousticState<dim> &wave) { return wave; };
  std::vector<Face> faces;
  /// Not zero at the DoFs whose value is given.
  Vector given;
  /// The same for those that set_entrance_waves() sets.
  Vector entrances;
  bool has_entrances = false;
  DataMonitor monitor;

private:
  struct DataNode
  {
    unsigned int index;
    typename Space<dim>::Node node;
    int boundary; ///< none for no slip
    SmallVector<dim> normal;
    double depth = 0;
    Material material{};
  };

  void list_faces(const Space<dim> &space, const Case &settings);
  void list_given_nodes(const Space<dim> &space, const Case &settings);
  void list_entrance_nodes(const Space<dim> &space, const Case &settings);
  double deviation(const DataNode &at, double time);

  std::vector<IncomingWave<dim>> waves;
  std::vector<DataNode> given_nodes;
  std::vector<DataNode> entrance_nodes;
  SmallVector<dim> reference_velocity;
};
} // namespace anechoic::finite_element
