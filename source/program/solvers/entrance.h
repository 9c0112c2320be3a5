#pragma once

#include <anechoic/equations/small_vector.h>

#include <vector>

namespace anechoic
{
class StateArchive;

/// The states on both sides of an Entrance during one time step.
struct RecordedStep
{
  double time = 0;
  double length = 0;
  std::vector<double> values; ///< Entrance::values_per_node() for each node.
};

/// The faces between a region and its layers, in one of two solvers: that of a case, or its shadow,
/// which has better layers and no region. The shadow reads the region's states in every stage, and
/// gives nothing back. With an upwind flux, a layer acts on the region only through the wave that
/// enters. The difference between the two layers' waves is therefore the source of the echo.
///
/// All numbers are those of this rank.
class Entrance
{
public:
  struct Node
  {
    /// The position, moved a little towards the centre of the face. No two nodes share it.
    SmallVector<3> key;
    int side = 0; ///< Only in a shadow.
    double area = 0;
    double entering_speed = 0;
  };

  /// By how much the P of the two entering waves differs at a node.
  struct Difference
  {
    double whole = 0;
    /// Where the flow enters, it carries vortices in. Their velocity counts in the whole, although
    /// they have no pressure. This leaves them out, but drifts as its errors add up.
    double of_sound = 0;
  };

  virtual ~Entrance() = default;

  virtual const std::vector<Node> &nodes() const = 0;
  virtual std::size_t values_per_node() const = 0;

  /// For the case's solver: the steps since the last call.
  virtual std::vector<RecordedStep> take_steps() = 0;

  /// For the case's solver: the integrals of 1 and of P^2 over the region.
  virtual std::vector<double> region_integrals() const = 0;

  /// Advances the shadow, with the values of @p step in the order of its own nodes. Returns the
  /// differences at the start of the step. All ranks call this together.
  virtual std::vector<Difference> follow(const RecordedStep &step) = 0;

  /// For the shadow. All ranks call this together.
  virtual void transfer_state(StateArchive &archive) = 0;
};
} // namespace anechoic
