// Holds a tutorial twice: as it is before the lines that open its boundary, and after them.

#include "stock.h"

#include <type_traits>

// The second copy renames its namespace itself.
#define main main_before
#include "before.cc"
#undef main
#define main main_after
#include "after.cc"
#undef main

template <typename Main>
int call(Main tutorial, int argc, char **argv)
{
  if constexpr (std::is_invocable_v<Main>)
    return tutorial();
  else
    return tutorial(argc, argv);
}

int main(int argc, char **argv)
{
  return stock::number("is_open") != 0 ? call(main_after, argc, argv)
                                       : call(main_before, argc, argv);
}
