// Runs kernels as a GPU does: in warps of 32 lanes that take both sides of a branch in turn and then meet again.
#pragma once
#include <map>

#include "ptx.h"

// The device's allocations, as their sizes by their addresses. They are in the host's own memory.
using Allocations = std::map<uint64_t, uint64_t>;

bool is_within(const Allocations& allocations, uint64_t address, uint64_t bytes);

enum class Order { forwards, reversed, shuffled };

struct Launch {
    const Kernel* kernel;
    unsigned groups;
    unsigned group_size;
    std::vector<char> parameters;
};

// Returns the instructions that its warps ran. Throws a Fault for an access that is out of bounds or misaligned,
// for a barrier or a shuffle that only some threads reach, and for a uniform branch that diverges.
uint64_t run(const Launch& launch, const Allocations& allocations, Order order);
