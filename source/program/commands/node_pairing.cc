#include "commands/node_pairing.h"

#include "support/nearest_points.h"

namespace anechoic
{
namespace
{
SmallVector<3> point_at(const std::vector<double> &coordinates, std::size_t i)
{
  return {{coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]}};
}

void append_point(const SmallVector<3> &x, std::vector<double> &coordinates)
{
  coordinates.insert(coordinates.end(), x.entries.begin(), x.entries.end());
}

/// For each rank, those of the @p own points that lie in the box around its @p others.
std::vector<std::vector<std::size_t>> candidates_by_rank(const Points<3> &own,
                                                         const Points<3> &others, double tolerance,
                                                         const Communicator &communicator)
{
  std::vector<double> corners;
  if (!others.empty())
  {
    const BoundingBox<3> box(others);
    const SmallVector<3> margin{{tolerance, tolerance, tolerance}};
    append_point(box.lower - margin, corners);
    append_point(box.upper + margin, corners);
  }
  const NearestPoints search(own);
  std::vector<std::vector<std::size_t>> candidates;
  for (const std::vector<double> &box :
       communicator.exchange(std::vector(communicator.size(), corners)))
    candidates.push_back(box.empty() ? std::vector<std::size_t>()
                                     : search.within(point_at(box, 0), point_at(box, 1)));
  return candidates;
}
} // namespace

NodePairing::NodePairing(const Points<3> &own, const Points<3> &others, const Communicator &ranks)
    : communicator(ranks), n_own(own.size()), lent(ranks.size()), borrowed(ranks.size())
{
  const double tolerance = communicator.max(own.empty() ? 0 : BoundingBox<3>(own).tolerance());
  const auto candidates = candidates_by_rank(own, others, tolerance, communicator);
  Communicator::Messages questions(lent.size());
  for (std::size_t rank = 0; rank < lent.size(); ++rank)
    for (const std::size_t i : candidates[rank])
      append_point(own[i], questions[rank]);
  questions = communicator.exchange(questions);

  const NearestPoints nearest(others);
  Communicator::Messages answers(lent.size());
  for (std::size_t rank = 0; rank < lent.size(); ++rank)
    for (std::size_t i = 0; i < questions[rank].size() / 3; ++i)
    {
      const SmallVector<3> x = point_at(questions[rank], i);
      const std::size_t partner = nearest.to(x)[0];
      answers[rank].push_back(norm(x - others[partner]) <= tolerance ? 1 : 0);
      if (answers[rank].back() > 0)
        lent[rank].push_back(partner);
    }
  answers = communicator.exchange(answers);

  std::vector<bool> is_paired(n_own);
  for (std::size_t rank = 0; rank < lent.size(); ++rank)
    for (std::size_t i = 0; i < answers[rank].size(); ++i)
      if (answers[rank][i] > 0)
        is_paired[borrowed[rank].emplace_back(candidates[rank][i])] = true;
  if (communicator.max(
          std::find(is_paired.begin(), is_paired.end(), false) == is_paired.end() ? 0 : 1) > 0)
    throw Error(
        ExitStatus::bad_input,
        "the nodes of the wider domain cannot be matched. Move the mesh nearer to the origin.");
}

std::vector<double> NodePairing::fetch(const std::vector<double> &values, std::size_t width) const
{
  Communicator::Messages messages(lent.size());
  for (std::size_t rank = 0; rank < lent.size(); ++rank)
    for (const std::size_t i : lent[rank])
      std::copy_n(&values[i * width], width, std::back_inserter(messages[rank]));
  messages = communicator.exchange(messages);
  std::vector<double> fetched(n_own * width);
  for (std::size_t rank = 0; rank < borrowed.size(); ++rank)
    for (std::size_t i = 0; i < borrowed[rank].size(); ++i)
      std::copy_n(&messages[rank][i * width], width, &fetched[borrowed[rank][i] * width]);
  return fetched;
}
} // namespace anechoic
