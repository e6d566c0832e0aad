// SPDX-License-Identifier: GPL-2.0-only

// Simulates one routing protocol in one scenario, and prints the results as JSON.
// docs/manet-compare.md has the flags, the scenarios and how each figure is counted.

#include "program.h"

#include <cstring>
#include <filesystem>
#include <iostream>
#include <unistd.h>

namespace
{

/// manet-lab gives this flag to a run whose protocol is written in Python. The Python package has
/// this same simulator within it, and is told who sent the run so that it can refuse another build.
const std::string PYTHON_FLAG = "--python=";

int
HandOverToPython(std::string python, std::vector<std::string> arguments)
{
    const std::string self = std::filesystem::canonical("/proc/self/exe");
    arguments.insert(arguments.begin(), {python, "-m", "adaptive_manet._host", self});
    std::vector<char*> pointers(arguments.size() + 1);
    for (size_t i = 0; i < arguments.size(); ++i)
    {
        pointers[i] = arguments[i].data();
    }
    // The order of a set of texts must be the same in every run.
    setenv("PYTHONHASHSEED", "0", 1);
    execv(python.c_str(), pointers.data());
    std::cerr << "manet-compare: cannot start " << python << ": " << std::strerror(errno)
              << std::endl;
    return 2;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::vector<std::string> arguments(argv + 1, argv + argc);
    for (auto flag = arguments.begin(); flag != arguments.end(); ++flag)
    {
        if (flag->rfind(PYTHON_FLAG, 0) == 0)
        {
            const std::string python = flag->substr(PYTHON_FLAG.size());
            arguments.erase(flag);
            return HandOverToPython(python, arguments);
        }
    }
    return compare::RunProgram(arguments);
}
