// The arithmetic of PTX on all the lanes of a register.
#pragma once
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <type_traits>

#include "ptx.h"

constexpr int warp_size = 32;
constexpr uint32_t all_lanes = ~0u;

// A value of any type lies in the low bits of its lane.
struct alignas(64) Register : std::array<uint64_t, warp_size> {};

template <class T>
T from_bits(uint64_t bits) {
    if constexpr (std::is_same_v<T, float>) return std::bit_cast<float>(static_cast<uint32_t>(bits));
    else return static_cast<T>(bits);
}

template <class T>
uint64_t to_bits(T value) {
    if constexpr (std::is_same_v<T, float>) return std::bit_cast<uint32_t>(value);
    else return static_cast<uint64_t>(value);
}

// Calls the action with a value of the C++ type that matches a PTX type.
template <class Action>
void with_type(Type type, Action action) {
    switch (type) {
        case Type::pred: case Type::u8: return action(uint8_t());
        case Type::s8: return action(int8_t());
        case Type::u16: return action(uint16_t());
        case Type::s16: return action(int16_t());
        case Type::u32: return action(uint32_t());
        case Type::s32: return action(int32_t());
        case Type::u64: return action(uint64_t());
        case Type::s64: return action(int64_t());
        case Type::f32: return action(float());
    }
}

// Sets the first operand of an instruction that neither touches memory nor branches, in the lanes of the mask.
void compute(const Instruction& in, Register* registers, uint32_t mask);
