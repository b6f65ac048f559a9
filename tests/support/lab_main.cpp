// SPDX-License-Identifier: MIT
#include "client.hpp"

#include <gtest/gtest.h>

namespace {

/// Fails the test during which a model reported a breach.
class breach_listener : public testing::EmptyTestEventListener {
    void OnTestEnd(const testing::TestInfo& /*test*/) override
    {
        for (const auto& breach : lab::take_breaches()) {
            ADD_FAILURE() << "rule breach: " << breach;
        }
    }
};

} // namespace

int main(int argc, char** argv)
{
    testing::InitGoogleTest(&argc, argv);
    testing::UnitTest::GetInstance()->listeners().Append(new breach_listener);
    return RUN_ALL_TESTS();
}
