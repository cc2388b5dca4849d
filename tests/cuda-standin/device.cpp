#include "device.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>

#include "lanes.h"

bool is_within(const Allocations& allocations, uint64_t address, uint64_t bytes) {
    auto after = allocations.upper_bound(address);
    return after != allocations.begin() && address + bytes <= std::prev(after)->first + std::prev(after)->second;
}

namespace {

constexpr char garbage = 0x7B;

// The memory that the warps of a group reach.
class Memory {
public:
    Memory(const Launch& launch, const Allocations& allocations)
        : allocations(allocations), parameters(launch.parameters), shared(launch.kernel->shared_bytes) {}

    void start_group() { std::fill(shared.begin(), shared.end(), garbage); }

    char* at(Space space, uint64_t address, uint64_t bytes) {
        if ((address & (bytes - 1)) != 0) throw Fault("a misaligned access");
        bool is_recent = space == Space::global && address >= recent_first && address + bytes <= recent_end;
        return is_recent ? reinterpret_cast<char*>(address) : find(space, address, bytes);
    }

private:
    char* find(Space space, uint64_t address, uint64_t bytes) {
        if (space == Space::param && address + bytes <= parameters.size()) return &parameters[address];

        // An address of shared memory is an offset, so a generic one is told from the device's by its size.
        if (space != Space::param && address < shared.size() && address + bytes <= shared.size()) return &shared[address];
        if (space != Space::global || !is_within(allocations, address, bytes)) throw Fault("an access out of bounds");
        auto [first, size] = *std::prev(allocations.upper_bound(address));
        recent_first = first;
        recent_end = first + size;
        return reinterpret_cast<char*>(address);
    }

    const Allocations& allocations;
    std::vector<char> parameters, shared;
    uint64_t recent_first = 0, recent_end = 0;
};

class Warp {
public:
    uint64_t instructions = 0;

    Warp(const Launch& launch, unsigned first_thread, Memory& memory)
        : code(launch.kernel->code), memory(memory), registers(launch.kernel->registers) {
        unsigned threads = std::min<unsigned>(launch.group_size - first_thread, warp_size);
        lanes = threads == warp_size ? all_lanes : (1u << threads) - 1;
        for (const auto& [number, value] : launch.kernel->constants) registers[number].fill(value);
        std::iota(registers[thread_index].begin(), registers[thread_index].end(), first_thread);
        std::iota(registers[lane_index].begin(), registers[lane_index].end(), 0);
        registers[group_size].fill(launch.group_size);
        registers[group_count].fill(launch.groups);
    }

    void start(unsigned group) {
        registers[group_index].fill(group);
        paths.assign(1, Path{0, static_cast<int>(code.size()), lanes});
    }

    // Runs up to the next barrier and returns its place, or to the kernel's end and returns -1.
    int advance() {
        while (!paths.empty()) {
            Path& path = paths.back();
            if (path.at == path.end) {
                paths.pop_back();
                continue;
            }

            const int at = path.at++;
            try {
                if (step(code[at], path.mask)) return at;
            } catch (const Fault& fault) {
                throw Fault(std::string(fault.what()) + " at" + code[at].text);
            }
        }
        return -1;
    }

private:
    // Lanes that run together until they reach the end, where those of the path below wait for them.
    struct Path {
        int at, end;
        uint32_t mask;
    };

    const std::vector<Instruction>& code;
    Memory& memory;
    std::vector<Register> registers;
    std::vector<Path> paths;
    uint32_t lanes;

    // Returns whether it is a barrier.
    bool step(const Instruction& in, uint32_t active) {
        instructions++;
        uint32_t mask = in.guard < 0 ? active : active & guarded(in);
        if ((in.op == Op::barrier || in.op == Op::shuffle) && mask != lanes) throw Fault("only some lanes arrive");
        switch (in.op) {
            case Op::barrier: return true;
            case Op::branch: branch(in, active, mask); break;
            case Op::shuffle: shuffle(in); break;
            case Op::load:
            case Op::store:
            case Op::atomic: with_type(in.type, [&](auto type) { access<decltype(type)>(in, mask); }); break;
            default: compute(in, registers.data(), mask);
        }
        return false;
    }

    uint32_t guarded(const Instruction& in) const {
        uint32_t mask = 0;
        for (uint64_t lane = 0; lane < warp_size; lane++) mask |= (registers[in.guard][lane] & 1) << lane;
        return in.guard_negated ? ~mask : mask;
    }

    void branch(const Instruction& in, uint32_t active, uint32_t taken) {
        if (taken == active) paths.back().at = in.target;
        if (taken == active || taken == 0) return;
        if (in.uniform) throw Fault("a uniform branch diverged");
        int next = paths.back().at;
        paths.back().at = in.rejoin;
        paths.push_back({next, in.rejoin, active & ~taken});
        paths.push_back({in.target, in.rejoin, taken});
    }

    // "shfl.sync.mode d, a, b, c": c holds the last lane that may be read, and a mask that cuts the warp into segments.
    void shuffle(const Instruction& in) {
        const Register values = registers[in.operands[1]];
        for (int lane = 0; lane < warp_size; lane++) {
            int b = registers[in.operands[2]][lane] & 31, c = registers[in.operands[3]][lane];
            int segment = (c >> 8) & 31, bound = (lane & segment) | (c & 31 & ~segment);
            int from = in.shuffle == Shuffle::up ? lane - b
                : in.shuffle == Shuffle::down ? lane + b
                : in.shuffle == Shuffle::butterfly ? lane ^ b : (lane & segment) | (b & ~segment);
            bool within = in.shuffle == Shuffle::up ? from >= bound : from <= bound;
            registers[in.operands[0]][lane] = values[within ? from : lane];
        }
    }

    template <class T>
    void access(const Instruction& in, uint32_t mask) {
        const size_t count = in.op == Op::atomic ? 1 : in.operands.size();
        const Register& addresses = registers[in.address];
        auto place_of = [&](int lane) { return reinterpret_cast<T*>(memory.at(in.space, addresses[lane] + in.offset, count * sizeof(T))); };
        if (in.space == Space::param && mask == lanes) {
            for (size_t n = 0; n < count; n++) registers[in.operands[n]].fill(to_bits(place_of(0)[n]));
            return;
        }

        for (; mask != 0; mask &= mask - 1) {
            int lane = std::countr_zero(mask);
            T* place = place_of(lane);
            for (size_t n = 0; n < count; n++) {
                uint64_t& value = registers[in.operands[n]][lane];
                T old = place[n];
                if (in.op == Op::atomic) place[n] = combine(in.atomic_op, old, from_bits<T>(registers[in.operands[1]][lane]));
                if (in.op == Op::store) place[n] = from_bits<T>(value);
                else value = to_bits(old);
            }
        }
    }

    template <class T>
    static T combine(Op op, T a, T b) {
        if (sizeof(T) != 4) throw Fault("an atomic of other than 32 bits, which some devices lack");
        if (op == Op::add) return a + b;
        if (op == Op::max) return std::max(a, b);
        return op == Op::bit_or ? from_bits<T>(to_bits(a) | to_bits(b)) : throw Fault("an unknown atomic");
    }
};

std::vector<unsigned> in_order(unsigned count, Order order) {
    static std::mt19937 random(1);
    std::vector<unsigned> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    if (order == Order::reversed) std::reverse(numbers.begin(), numbers.end());
    if (order == Order::shuffled) std::shuffle(numbers.begin(), numbers.end(), random);
    return numbers;
}

}  // namespace

uint64_t run(const Launch& launch, const Allocations& allocations, Order order) {
    Memory memory(launch, allocations);
    std::vector<Warp> warps;
    for (unsigned warp : in_order((launch.group_size + warp_size - 1) / warp_size, order)) {
        warps.emplace_back(launch, warp * warp_size, memory);
    }

    for (unsigned group : in_order(launch.groups, order)) {
        memory.start_group();
        for (Warp& warp : warps) warp.start(group);
        for (int barrier = 0; barrier >= 0;) {
            barrier = warps[0].advance();
            for (size_t other = 1; other < warps.size(); other++) {
                if (warps[other].advance() != barrier) throw Fault("the warps of a group reach different barriers");
            }
        }
    }

    uint64_t instructions = 0;
    for (const Warp& warp : warps) instructions += warp.instructions;
    return instructions;
}
