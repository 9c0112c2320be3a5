#include <anechoic/design/layer_search.h>

#include <anechoic/absorbers/tuning.h>

#include <cstdio>
#include <string>

#include <algorithm>

namespace anechoic
{
namespace
{
/// No automatic layer has more nodes across it.
constexpr int most_nodes = 80;

int cells_in(double width, const LayerWishes &wishes)
{
  return static_cast<int>(std::clamp(std::ceil(width / wishes.cell_size - 0.25), 1., 1e8));
}

int most_cells(const LayerWishes &wishes)
{
  return static_cast<int>(
      std::clamp(wishes.room / wishes.cell_size, 1., 1. * most_nodes / wishes.degree));
}

Absorber sized(const LayerWishes &wishes, int cells, double strength)
{
  Absorber layer = wishes.kind;
  layer.cells = cells;
  // Twelve digits drop the rounding noise of the cell size.
  std::array<char, 32> digits{};
  std::snprintf(digits.data(), digits.size(), "%.12g", cells * wishes.cell_size);
  layer.width = wishes.width.value_or(std::stod(digits.data()));
  layer.strength = strength;
  return layer;
}

class Search
{
public:
  Search(EchoModel &echo_model, const LayerWishes &layer_wishes)
      : model(echo_model), wishes(layer_wishes), is_pml(wishes.kind.model == LayerModel::pml),
        by_rule(layer_by_rule(wishes)), goal(model.goal_for(wishes.target))
  {
  }

  Absorber run()
  {
    // Where the condition alone would do, the user wants the layer for other reasons.
    if (model.predict(sized(wishes, 1, 0)).size <= 0.01 * goal)
      return by_rule;
    const bool is_fixed = wishes.cells || (wishes.width && wishes.is_inside);
    const int fewest = is_fixed       ? static_cast<int>(by_rule.cells)
                       : wishes.width ? cells_in(*wishes.width, wishes)
                                      : 1;
    // Thinner cells than the region's shorten the time step.
    const int most = is_fixed       ? fewest
                     : wishes.width ? 3 * fewest
                                    : most_cells(wishes) / (is_pml ? 1 : 2);
    if (const std::optional<Absorber> layer =
            first_to_reach(goal, fewest, most, wishes.is_cautious))
      return *layer;
    if (!is_fixed)
      for (int relaxation = 1; goal * std::pow(is_pml ? 10 : 2, relaxation) < 0.5; ++relaxation)
        if (const std::optional<Absorber> layer =
                first_to_reach(goal * std::pow(is_pml ? 10 : 2, relaxation), fewest,
                               is_pml ? most : most / 2, true))
          return *layer;
    return best_with(static_cast<int>(by_rule.cells));
  }

private:
  double echo(const Absorber &layer)
  {
    const auto [known, is_new] = echoes.try_emplace({layer.cells, layer.strength});
    if (is_new)
      known->second = model.predict(layer).size;
    return known->second;
  }

  /// Those worth trying with so many cells, the weakest first.
  std::vector<double> strengths(int cells, double aim, bool is_cautious)
  {
    if (!is_pml)
    {
      // Before a wall, the rule just meets the target head-on.
      std::vector ladder{0.5, 1., 2., 4., 8., 1.02 * by_rule.strength};
      std::sort(ladder.begin(), ladder.end());
      return ladder;
    }
    // These leave some room for what the cells add, and much.
    std::vector<double> resolved;
    for (const double share : {0.7, 0.3})
      if (const double strength =
              std::max(model.least_pml_strength(sized(wishes, cells, 0), share * aim),
                       is_cautious ? by_rule.strength : 1);
          strength <= largest_resolved_strength(cells, wishes.degree))
        resolved.push_back(strength);
    return resolved;
  }

  /// In a thick layer each cell gains little, and the goal's whole margin would cost several.
  double leeway(int cells) const { return cells > 5 && !model.is_stated() ? 1.3 : 1; }

  std::optional<Absorber> first_to_reach(double aim, int fewest, int most, bool is_cautious)
  {
    if (is_cautious && is_pml)
      fewest = std::max(fewest, static_cast<int>(by_rule.cells));
    for (int cells = fewest; cells <= std::max(most, fewest);
         cells += is_pml ? 1 + cells / 8 : cells)
      for (const double strength : strengths(cells, aim, is_cautious))
        if (const Absorber layer = sized(wishes, cells, strength);
            echo(layer) <= aim * leeway(cells))
          return layer;
    return std::nullopt;
  }

  Absorber best_with(int cells)
  {
    Absorber best = sized(wishes, cells, wishes.is_cautious && is_pml ? by_rule.strength : 0.5);
    const double strongest = std::min(largest_resolved_strength(cells, wishes.degree), 100.);
    for (Absorber next = best; (next.strength = std::ceil(5 * next.strength) / 4) <= strongest;)
      if (echo(next) < 0.97 * echo(best) && echo(best) > goal)
        best = next;
    return best;
  }

  EchoModel &model;
  const LayerWishes &wishes;
  bool is_pml;
  Absorber by_rule;
  double goal;
  std::map<std::pair<unsigned int, double>, double> echoes;
};
} // namespace

Absorber layer_by_rule(const LayerWishes &wishes)
{
  if (!(wishes.target > 0 && wishes.cell_size > 0 && wishes.degree > 0))
    throw std::invalid_argument("LayerWishes needs a positive target, cell size and degree.");
  const double strength = wishes.strength.value_or(wishes.strength_by_rule);
  if (!wishes.width)
    return sized(wishes, wishes.cells.value_or(cells_for_strength(strength, wishes.degree)),
                 strength);
  int cells = cells_in(*wishes.width, wishes);
  if (wishes.is_inside)
    return sized(wishes, cells, strength);
  while (!wishes.strength && strength > largest_resolved_strength(cells, wishes.degree))
    ++cells;
  return sized(wishes, wishes.cells.value_or(cells), strength);
}

Absorber design_layer(EchoModel &model, const LayerWishes &wishes)
{
  return wishes.strength ? layer_by_rule(wishes) : Search(model, wishes).run();
}

Echo echo_of_thickest(EchoModel &model, const LayerWishes &wishes)
{
  Absorber layer = sized(wishes, most_cells(wishes), 0);
  layer.strength = std::min(model.least_pml_strength(layer, 0.5 * model.goal_for(wishes.target)),
                            largest_resolved_strength(layer.cells, wishes.degree) / 2);
  return model.predict(layer);
}

double affordable_shift(EchoModel &model, LayerWishes wishes, double usual)
{
  const double goal = model.goal_for(wishes.target);
  // By the decades that the goal is missed, and then by the cells.
  std::pair<double, unsigned int> least_cost{HUGE_VAL, 0};
  double best = usual;
  for (const double shift : {usual, usual / 3, usual / 10})
  {
    wishes.kind.frequency_shift = shift;
    const Absorber layer = design_layer(model, wishes);
    const std::pair cost{std::ceil(std::log10(std::max(model.predict(layer).size / goal, 1.))),
                         layer.cells};
    if (cost < least_cost)
    {
      least_cost = cost;
      best = shift;
    }
    if (cost.first == 0 && layer.strength <= 2 * wishes.strength_by_rule)
      break;
  }
  return best;
}
} // namespace anechoic
