#include "lanes.h"

#include <functional>

namespace {

// The operands of one instruction, read as T.
template <class T>
struct Operands {
    const Instruction& in;
    Register* registers;
    uint32_t mask;

    const Register& operator[](size_t n) const { return registers[in.operands[std::min(n, in.operands.size() - 1)]]; }

    // Sets the result to formula(a, b, c) in each lane. The third operand stays as bits, since its type varies.
    template <class Formula>
    void set(Formula formula) const {
        Register& result = registers[in.operands[0]];
        const Register &a = (*this)[1], &b = (*this)[2], &c = (*this)[3];
        auto of = [&](int lane) { return to_bits(formula(from_bits<T>(a[lane]), from_bits<T>(b[lane]), c[lane])); };
        if (in.op == Op::div || in.op == Op::rem || std::popcount(mask) <= 4) {
            for (uint32_t left = mask; left != 0; left &= left - 1) result[std::countr_zero(left)] = of(std::countr_zero(left));
            return;
        }

        // What cannot fail is quicker done in every lane, by the host's own vectors.
#pragma GCC ivdep
        for (uint64_t lane = 0; lane < warp_size; lane++) {
            uint64_t keep = (uint64_t(mask) >> lane & 1) - 1;
            result[lane] = (result[lane] & keep) | (of(lane) & ~keep);
        }
    }
};

template <class T>
void compare(const Operands<T>& x) {
    auto by = [&](auto holds) {
        x.set([=, unordered = x.in.unordered](T a, T b, auto) { return (a != a) | (b != b) ? unordered : holds(a, b); });
    };
    switch (x.in.comparison) {
        case Comparison::eq: return by(std::equal_to<T>());
        case Comparison::ne: return by(std::not_equal_to<T>());
        case Comparison::lt: return by(std::less<T>());
        case Comparison::le: return by(std::less_equal<T>());
        case Comparison::gt: return by(std::greater<T>());
        case Comparison::ge: return by(std::greater_equal<T>());
    }
}

// A float that does not fit an integer saturates, and NaN gives 0.
template <class To, class From>
To convert(From value) {
    if constexpr (std::is_same_v<From, float> && std::is_integral_v<To>) {
        using Limits = std::numeric_limits<To>;
        if (value != value) return 0;
        if (value >= static_cast<float>(Limits::max())) return Limits::max();
        if (value <= static_cast<float>(Limits::min())) return Limits::min();
    }
    return static_cast<To>(value);
}

void compute_float(const Operands<float>& x) {
    switch (x.in.op) {
        case Op::mad:
        case Op::fma: return x.set([](float a, float b, uint64_t c) { return std::fma(a, b, from_bits<float>(c)); });
        case Op::div: return x.set([](float a, float b, auto) { return a / b; });
        case Op::min: return x.set([](float a, float b, auto) { return (a < b) | (b != b) ? a : b; });
        case Op::max: return x.set([](float a, float b, auto) { return (a > b) | (b != b) ? a : b; });
        case Op::abs: return x.set([](float a, auto, auto) { return std::fabs(a); });
        case Op::sqrt: return x.set([](float a, auto, auto) { return std::sqrt(a); });
        case Op::rcp: return x.set([](float a, auto, auto) { return 1 / a; });
        default: throw Fault("not an operation on floats");
    }
}

template <class T>
void compute_integer(const Operands<T>& x) {
    using Wide = std::conditional_t<std::is_signed_v<T>, int64_t, uint64_t>;
    constexpr uint32_t bits = 8 * sizeof(T);
    switch (x.in.op) {
        case Op::mad: return x.set([](T a, T b, uint64_t c) { return T(a * b + T(c)); });
        case Op::mul_wide: return x.set([](T a, T b, auto) { return Wide(a) * b; });
        case Op::mad_wide: return x.set([](T a, T b, uint64_t c) { return Wide(a) * b + c; });
        case Op::div: return x.set([](T a, T b, auto) { return b != 0 ? T(a / b) : throw Fault("division by zero"); });
        case Op::rem: return x.set([](T a, T b, auto) { return b != 0 ? T(a % b) : throw Fault("division by zero"); });
        case Op::min: return x.set([](T a, T b, auto) { return a < b ? a : b; });
        case Op::max: return x.set([](T a, T b, auto) { return a > b ? a : b; });
        case Op::abs: return x.set([](T a, auto, auto) { return a > 0 ? a : T(-a); });
        case Op::bit_and: return x.set([](T a, T b, auto) { return T(a & b); });
        case Op::bit_or: return x.set([](T a, T b, auto) { return T(a | b); });
        case Op::bit_xor: return x.set([](T a, T b, auto) { return T(a ^ b); });
        case Op::bit_not: return x.set([ones = T(x.in.type == Type::pred ? 1 : -1)](T a, auto, auto) { return T(a ^ ones); });
        case Op::shl: return x.set([](T a, T b, auto) { return uint32_t(b) < bits ? T(a << uint32_t(b)) : T(0); });
        case Op::shr: return x.set([](T a, T b, auto) { return uint32_t(b) < bits ? T(a >> uint32_t(b)) : T(a >> (bits - 1) >> 1); });
        default: throw Fault("not an operation on integers");
    }
}

template <class T>
void compute_as(const Operands<T>& x) {
    switch (x.in.op) {
        case Op::mov: return x.set([](T a, auto, auto) { return a; });
        case Op::selp: return x.set([](T a, T b, uint64_t c) { return c & 1 ? a : b; });
        case Op::setp: return compare(x);
        case Op::add: return x.set([](T a, T b, auto) { return T(a + b); });
        case Op::sub: return x.set([](T a, T b, auto) { return T(a - b); });
        case Op::mul: return x.set([](T a, T b, auto) { return T(a * b); });
        case Op::neg: return x.set([](T a, auto, auto) { return T(-a); });
        case Op::cvt:
            return with_type(x.in.type, [&](auto to) { x.set([](T a, auto, auto) { return convert<decltype(to)>(a); }); });
        default:
            if constexpr (std::is_same_v<T, float>) compute_float(x);
            else compute_integer(x);
    }
}

}  // namespace

void compute(const Instruction& in, Register* registers, uint32_t mask) {
    with_type(in.source_type, [&](auto type) { compute_as(Operands<decltype(type)>{in, registers, mask}); });
}
