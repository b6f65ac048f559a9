// SPDX-License-Identifier: MIT
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include <sys/wait.h>

/// Runs commands in an empty folder. None of them may touch a device: this is the developer's
/// computer.
class shell : public testing::Test {
protected:
    void SetUp() override
    {
        std::string name = std::filesystem::temp_directory_path() / "pixelwire-XXXXXX";
        ASSERT_NE(::mkdtemp(name.data()), nullptr);
        folder = name;
    }

    void TearDown() override { std::filesystem::remove_all(folder); }

    void write(const std::string& name, const std::string& bytes) const
    {
        std::ofstream(folder / name) << bytes;
    }

    [[nodiscard]] std::string read(const std::string& name) const
    {
        return (std::ostringstream() << std::ifstream(folder / name).rdbuf()).str();
    }

    /// Keeps both of the command's streams in `output`.
    testing::AssertionResult ends(const std::string& command, int status,
                                  const std::string& words = {})
    {
        write(".script", command);
        const int ended = std::system(
            ("cd " + folder.native() + " && bash .script </dev/null >.output 2>&1").c_str());
        output = read(".output");
        if (WEXITSTATUS(ended) == status && output.find(words) != std::string::npos)
            return testing::AssertionSuccess();
        return testing::AssertionFailure()
               << command << " gave " << WEXITSTATUS(ended) << ": " << output;
    }

    std::filesystem::path folder;
    std::string output;
};
