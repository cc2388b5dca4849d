#include "ptx.h"

#include <algorithm>
#include <map>
#include <sstream>

using std::string;
using std::vector;

size_t size_of(Type type) {
    static const size_t sizes[] = {1, 1, 1, 2, 2, 4, 4, 8, 8, 4};
    return sizes[static_cast<int>(type)];
}

namespace {

// Doubles are absent on purpose: many GPUs lack them, and the others are slow at them.
const std::map<string, Type> types = {
    {"pred", Type::pred}, {"b8", Type::u8},   {"u8", Type::u8},   {"s8", Type::s8},   {"b16", Type::u16},
    {"u16", Type::u16},   {"s16", Type::s16}, {"b32", Type::u32}, {"u32", Type::u32}, {"s32", Type::s32},
    {"b64", Type::u64},   {"u64", Type::u64}, {"s64", Type::s64}, {"f32", Type::f32},
};

const std::map<string, Op> ops = {
    {"mov", Op::mov},      {"cvta", Op::mov},    {"cvt", Op::cvt},     {"selp", Op::selp},   {"setp", Op::setp},
    {"add", Op::add},      {"sub", Op::sub},     {"mul", Op::mul},     {"mad", Op::mad},     {"fma", Op::fma},
    {"div", Op::div},      {"rem", Op::rem},     {"min", Op::min},     {"max", Op::max},     {"and", Op::bit_and},
    {"or", Op::bit_or},    {"xor", Op::bit_xor}, {"not", Op::bit_not}, {"neg", Op::neg},     {"abs", Op::abs},
    {"sqrt", Op::sqrt},    {"rcp", Op::rcp},     {"shl", Op::shl},     {"shr", Op::shr},     {"shfl", Op::shuffle},
    {"ld", Op::load},      {"st", Op::store},    {"atom", Op::atomic}, {"red", Op::atomic},  {"bra", Op::branch},
    {"bar", Op::barrier},  {"ret", Op::ret},
};

const std::map<string, Comparison> comparisons = {
    {"eq", Comparison::eq}, {"ne", Comparison::ne}, {"lt", Comparison::lt}, {"le", Comparison::le},
    {"gt", Comparison::gt}, {"ge", Comparison::ge}, {"lo", Comparison::lt}, {"ls", Comparison::le},
    {"hi", Comparison::gt}, {"hs", Comparison::ge},
};

const std::map<string, Shuffle> shuffles = {
    {"up", Shuffle::up}, {"down", Shuffle::down}, {"bfly", Shuffle::butterfly}, {"idx", Shuffle::index},
};

template <class T>
T known(const std::map<string, T>& table, const string& word) {
    auto found = table.find(word);
    return found != table.end() ? found->second : throw Fault("unknown to the stand-in: " + word);
}

vector<string> split(string text, const string& separators) {
    std::replace_if(text.begin(), text.end(), [&](char c) { return separators.find(c) != string::npos; }, ' ');
    std::istringstream stream(text);
    vector<string> words;
    for (string word; stream >> word;) words.push_back(word);
    return words;
}

vector<int> successors(const vector<Instruction>& code, int at) {
    const Instruction& in = code[at];
    vector<int> next;
    if (in.op == Op::branch) next.push_back(in.target);
    if (in.op != Op::branch || in.guard >= 0) next.push_back(at + 1);
    return next;
}

// Cooper, Harvey and Kennedy's algorithm for dominators, on the reversed flow. The exit is one past the last instruction.
void find_rejoins(vector<Instruction>& code) {
    const int exit = code.size();
    vector<vector<int>> predecessors(exit + 1);
    for (int at = 0; at < exit; at++) {
        for (int next : successors(code, at)) predecessors[next].push_back(at);
    }

    vector<int> postorder, rank(exit + 1, -1), rejoin(exit + 1, -1);
    auto visit = [&](auto& self, int at) -> void {
        rank[at] = 0;
        for (int earlier : predecessors[at]) {
            if (rank[earlier] < 0) self(self, earlier);
        }
        rank[at] = postorder.size();
        postorder.push_back(at);
    };
    visit(visit, exit);

    auto common = [&](int a, int b) {
        while (a != b) {
            int& lower = rank[a] < rank[b] ? a : b;
            lower = rejoin[lower];
        }
        return a;
    };
    rejoin[exit] = exit;
    for (bool changed = true; changed;) {
        changed = false;
        for (auto at = postorder.rbegin() + 1; at != postorder.rend(); ++at) {
            int found = -1;
            for (int next : successors(code, *at)) {
                if (rejoin[next] >= 0) found = found < 0 ? next : common(found, next);
            }
            changed |= found != rejoin[*at];
            code[*at].rejoin = rejoin[*at] = found;
        }
    }
}

class Parser {
public:
    Kernel parse(const string& ptx) {
        std::istringstream lines(ptx);
        for (string line; std::getline(lines, line);) take(line.substr(0, line.find("//")));
        labels["exit"] = kernel.code.size();
        for (const auto& [at, label] : jumps) kernel.code[at].target = known(labels, label);
        find_rejoins(kernel.code);
        return kernel;
    }

private:
    Kernel kernel;
    std::map<string, int> labels;
    std::map<string, int> registers = {
        {"%tid.x", thread_index},   {"%ntid.x", group_size}, {"%ctaid.x", group_index},
        {"%nctaid.x", group_count}, {"%laneid", lane_index},
    };
    vector<std::pair<int, string>> jumps;

    void take(const string& line) {
        vector<string> words = split(line, "\t\r,;{}()[]+");
        if (words.empty() || words[0] == ".version" || words[0] == ".target" || words[0] == ".address_size") return;
        if (words[0] == ".reg") return;
        if (words[0] == ".visible" && words[1] == ".entry") kernel.name = words[2];
        else if (words[0] == ".param") declare(words, kernel.parameter_bytes);
        else if (words[0] == ".shared") declare(words, kernel.shared_bytes);
        else if (words[0][0] == '.') throw Fault("a call or local memory: " + line);
        else if (words[0].back() == ':') labels[words[0].substr(0, words[0].size() - 1)] = kernel.code.size();
        else kernel.code.push_back(decode(words, line));
    }

    // ".space [.align N] .type name [count]". The name stands for its offset in that space.
    void declare(const vector<string>& words, size_t& bytes) {
        size_t at = words[1] == ".align" ? 3 : 1, size = size_of(known(types, words[at].substr(1)));
        size_t alignment = at == 3 ? std::stoul(words[2]) : size;
        bytes = (bytes + alignment - 1) / alignment * alignment;
        kernel.constants.push_back({registers[words[at + 1]] = kernel.registers++, bytes});
        bytes += size * (words.size() > at + 2 ? std::stoul(words[at + 2]) : 1);
    }

    int register_of(const string& word) {
        auto [entry, is_new] = registers.try_emplace(word, kernel.registers);
        kernel.registers += is_new;
        bool is_constant = word[0] != '%' || word.ends_with(".y") || word.ends_with(".z");
        if (is_new && is_constant) kernel.constants.push_back({entry->second, constant(word)});
        return entry->second;
    }

    static uint64_t constant(const string& word) {
        if (word == "WARP_SZ") return 32;

        // Launches run along x alone, so along y and z there is one group of one thread.
        if (word[0] == '%') return word[1] == 'n' ? 1 : 0;
        bool is_float = word.size() == 10 && (word[1] == 'f' || word[1] == 'F');
        return is_float ? std::stoull(word.substr(2), nullptr, 16) : std::stoull(word, nullptr, 0);
    }

    Instruction decode(vector<string> words, const string& line) {
        Instruction in;
        in.text = line;
        if (words[0][0] == '@') {
            in.guard_negated = words[0][1] == '!';
            in.guard = register_of(words[0].substr(in.guard_negated ? 2 : 1));
            words.erase(words.begin());
        }

        vector<string> parts = split(words[0], ".");
        auto has = [&](const char* part) { return std::count(parts.begin(), parts.end(), part) > 0; };
        in.op = known(ops, parts[0]);
        if (in.op == Op::barrier) return in;
        if (in.op == Op::branch || in.op == Op::ret) {
            jumps.push_back({kernel.code.size(), in.op == Op::ret ? "exit" : words[1]});
            in.op = Op::branch;
            in.uniform = has("uni");
            return in;
        }

        if (has("approx") || has("ftz") || (in.op != Op::setp && has("hi"))) throw Fault("unknown to the stand-in: " + line);
        in.type = in.source_type = known(types, parts.back());
        if (in.op == Op::cvt) in.type = known(types, parts[parts.size() - 2]);
        if (in.op == Op::cvt && in.source_type == Type::f32 && !has("rzi")) throw Fault("unknown rounding: " + line);
        if (has("wide")) in.op = in.op == Op::mul ? Op::mul_wide : Op::mad_wide;
        if (in.op == Op::shuffle) in.shuffle = known(shuffles, parts[2]);
        if (in.op == Op::setp) in.comparison = known(comparisons, parts[1].substr(0, 2));
        if (in.op == Op::setp) in.unordered = parts[1].size() == 3;
        if (in.op == Op::atomic) in.atomic_op = known(ops, parts[1]);
        if (parts[0] == "red") in.operands.push_back(register_of("%unread"));

        size_t open = line.find('['), close = line.find(']');
        string rest = line.substr(line.find(words[0]) + words[0].size());
        if (open != string::npos) {
            vector<string> address = split(line.substr(open + 1, close - open - 1), "+");
            in.address = register_of(address[0]);
            in.offset = address.size() > 1 ? std::stoll(address[1]) : 0;
            in.space = has("param") ? Space::param : has("shared") ? Space::shared : Space::global;
            rest.erase(rest.find('['), close - open + 1);
        }

        for (const string& word : split(rest, "\t\r,;{}")) in.operands.push_back(register_of(word));
        return in;
    }
};

}  // namespace

Kernel parse_ptx(const string& ptx) {
    try {
        return Parser().parse(ptx);
    } catch (const std::logic_error& error) {
        throw Fault(string("a number that cannot be read: ") + error.what());
    }
}
