#pragma once

#include "input/case.h"
#include "input/key.h"

#include <functional>
#include <string>
#include <vector>

namespace anechoic
{
inline bool is_read_by(const Key &key, const Equation &equation)
{
  return key.equations.empty() ||
         std::count(key.equations.begin(), key.equations.end(), equation.name) != 0;
}

template <typename T>
Format<PerSide<T>> per_side(const Format<T> &format)
{
  return formats::or_word(
      formats::list(format, ',', format.description + "; or a list with one for each side"), "auto",
      {});
}

Format<PerSide<double>> numbers_per_side(const Format<double> &number);

/// Keys that an equation or an output declares in its own folder. They follow the section's other
/// keys, sorted by name.
struct OwnKeys
{
  std::string section;
  /// Binds the keys to a case. The boundary is null unless the section is "Boundaries".
  std::function<std::vector<Key>(Case &, BoundarySettings *)> bind;
  std::vector<std::string> equations{}; ///< As in Key.
  std::string refusal{};                ///< As in Key.
  /// It takes the place of bind() if the section is "Relaxation".
  std::function<std::vector<Key>(RelaxationSettings &)> bind_zone{};
};

/// Call this to initialise a constant.
bool register_keys(const std::vector<OwnKeys> &keys);

struct Section
{
  std::vector<std::string> path; ///< empty for the top level
  std::vector<Key> keys;

  /// "Mesh/Cells"
  std::string path_of(const Key &key) const;
};

/// The sections of @p settings, with one for each of its boundaries. They refer to its members.
/// @param is_wanted selects some by their paths
std::vector<Section>
sections_of(Case &settings,
            const std::function<bool(const std::vector<std::string> &)> &is_wanted = {});

std::string name_of(Condition condition);
std::string name_of(LayerModel kind);
std::string name_of(PmlForm form);
} // namespace anechoic
