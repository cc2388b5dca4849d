// A kernel's PTX as a list of decoded instructions. It knows the part of PTX that ILGPU writes, and refuses the rest.
#pragma once
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

enum class Type { pred, u8, s8, u16, s16, u32, s32, u64, s64, f32 };

enum class Op {
    mov, cvt, selp, setp, add, sub, mul, mul_wide, mad, mad_wide, fma, div, rem, min, max, bit_and, bit_or, bit_xor,
    bit_not, neg, abs, sqrt, rcp, shl, shr, shuffle, load, store, atomic, branch, barrier, ret,
};

enum class Space { global, shared, param };
enum class Comparison { eq, ne, lt, le, gt, ge };
enum class Shuffle { up, down, butterfly, index };

// Every operand is a register. These come first, and constants have registers of their own.
enum Special { thread_index, group_size, group_index, group_count, lane_index, first_free_register };

struct Instruction {
    Op op;
    Type type = Type::u32;
    Type source_type = Type::u32;     // of cvt
    std::vector<int> operands;        // in PTX's order, with a vector's registers one by one, and without the address
    int address = -1;                 // the register that a memory access starts from
    int64_t offset = 0;
    Space space = Space::global;
    Op atomic_op = Op::add;
    Comparison comparison = Comparison::eq;
    bool unordered = false;           // whether a comparison with NaN holds
    Shuffle shuffle = Shuffle::up;
    int guard = -1;                   // the predicate that enables it
    bool guard_negated = false;
    bool uniform = false;             // a branch that promises not to diverge
    int target = -1;
    int rejoin = -1;                  // the branch's nearest post-dominator, where its lanes meet again
    std::string text;
};

struct Kernel {
    std::string name;
    std::vector<Instruction> code;
    int registers = first_free_register;
    std::vector<std::pair<int, uint64_t>> constants;
    size_t parameter_bytes = 0;
    size_t shared_bytes = 0;
};

// What a driver would refuse, or a device would get wrong.
struct Fault : std::runtime_error {
    using std::runtime_error::runtime_error;
};

size_t size_of(Type type);

Kernel parse_ptx(const std::string& ptx);
