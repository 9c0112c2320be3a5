#include <anechoic/version.h>

#include <gtest/gtest.h>

#include <string>

TEST(Version, ItsNumberSpellsItsName)
{
  constexpr int number = ANECHOIC_VERSION_NUMBER;
  EXPECT_EQ(std::to_string(number / 10000) + "." + std::to_string(number / 100 % 100) + "." +
                std::to_string(number % 100),
            ANECHOIC_VERSION);
}
