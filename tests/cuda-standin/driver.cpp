// Stands in for libcuda.so.1. Work is queued, and runs only when the host waits, so that a host which reads a result
// too soon or reuses a buffer too soon gets wrong values. README.md lists its variables.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <functional>
#include <mutex>

#include "device.h"

namespace {

enum Status { ok = 0, invalid_value = 1, out_of_memory = 2, no_context = 201, invalid_ptx = 218, illegal_address = 700, timed_out = 702 };

long setting(const char* name, long otherwise) {
    const char* text = std::getenv(name);
    return text ? std::atol(text) : otherwise;
}

FILE* file_in(const char* name, const char* mode) {
    const char* path = std::getenv(name);
    return path ? std::fopen(path, mode) : nullptr;
}

struct Stream {
    std::deque<std::function<void()>> queued;
    uint64_t done = 0;

    void run_until(uint64_t count) {
        for (; done < count; done++) {
            std::function<void()> work = std::move(queued.front());
            queued.pop_front();
            work();
        }
    }

    uint64_t submitted() const { return done + queued.size(); }
};

struct Event {
    Stream* stream = nullptr;
    uint64_t count = 0;
};

struct Counts {
    uint64_t launches, syncs, bytes_to_device, bytes_from_device, pageable_bytes, overlapped_bytes, peak_device_bytes;
    uint64_t longest_launch;
};

struct Driver {
    std::recursive_mutex gate;
    Stream default_stream;
    Allocations allocations, page_locked;
    uint64_t allocated_bytes = 0;
    Counts counts{};
    std::map<std::string, std::pair<uint64_t, uint64_t>> work_of_kernel;
    Status lost = ok;
    FILE* record = file_in("MOCK_RECORD", "w");
    FILE* replay = file_in("MOCK_REPLAY", "r");

    ~Driver() {
        for (const auto& [name, work] : work_of_kernel) {
            if (setting("MOCK_V", 0)) std::fprintf(stderr, "%-28s %6lu launches %12lu instructions\n", name.c_str(), work.first, work.second);
        }

        const char* format = R"({"launches": %lu, "syncs": %lu, "bytes_to_device": %lu, "bytes_from_device": %lu, )"
                             R"("pageable_bytes": %lu, "overlapped_bytes": %lu, "peak_device_bytes": %lu, "longest_launch": %lu})" "\n";
        if (FILE* file = file_in("MOCK_COUNTS", "w")) {
            std::fprintf(file, format, counts.launches, counts.syncs, counts.bytes_to_device, counts.bytes_from_device,
                counts.pageable_bytes, counts.overlapped_bytes, counts.peak_device_bytes, counts.longest_launch);
        }
    }

    Stream& stream(void* handle) { return handle ? *static_cast<Stream*>(handle) : default_stream; }

    uint64_t free_bytes() const { return (setting("MOCK_FREE_MIB", 24000) << 20) - allocated_bytes; }

    void execute(const Launch& launch) {
        try {
            uint64_t instructions = replay || lost ? 0 : run(launch, allocations, static_cast<Order>(setting("MOCK_ORDER", 0)));
            counts.longest_launch = std::max(counts.longest_launch, instructions);
            work_of_kernel[launch.kernel->name].first++;
            work_of_kernel[launch.kernel->name].second += instructions;
        } catch (const Fault& fault) {
            std::fprintf(stderr, "MOCK FAULT in %s: %s\n", launch.kernel->name.c_str(), fault.what());
            lost = illegal_address;
        }
    }

    void copy(void* to, const void* from, size_t bytes, bool to_host) {
        if (!replay) std::memmove(to, from, bytes);
        if (to_host && record) std::fwrite(to, 1, bytes, record);
        if (to_host && replay && std::fread(to, 1, bytes, replay) != bytes) lost = invalid_value;
    }
} driver;

thread_local void* current_context;

// Every call that needs a context goes through here. After a kernel's fault, the context takes no more.
template <class Call>
int in_context(Call call) {
    std::lock_guard lock(driver.gate);
    return !current_context ? no_context : driver.lost ? driver.lost : call();
}

Status refuse(const char* what) {
    std::fprintf(stderr, "MOCK FAULT: %s\n", what);
    return invalid_value;
}

template <class T, class Value>
Status give(T* result, Value value) {
    *result = value;
    return ok;
}

uint64_t number(const void* address) { return reinterpret_cast<uint64_t>(address); }

}  // namespace

extern "C" {

int cuInit(unsigned) { return setting("MOCK_INIT", ok); }
int cuDriverGetVersion(int* version) { return give(version, setting("MOCK_DRIVER", 12040)); }
int cuDeviceGetCount(int* count) { return give(count, 1); }
int cuDeviceGet(int* device, int ordinal) { return give(device, ordinal); }
int cuDeviceTotalMem_v2(uint64_t* bytes, int) { return give(bytes, 24ul << 30); }
int cuCtxCreate_v2(void** context, unsigned, int) { return give(context, current_context = &driver); }
int cuCtxSetCurrent(void* context) { return give(&current_context, context); }
int cuCtxGetCacheConfig(int* config) { return give(config, 0); }
int cuCtxGetSharedMemConfig(int* config) { return give(config, 0); }
int cuStreamCreate(Stream** stream, unsigned) { return in_context([&] { return give(stream, new Stream); }); }
int cuEventCreate(Event** event, unsigned) { return in_context([&] { return give(event, new Event); }); }
int cuModuleGetFunction(Kernel** function, Kernel* module, const char* name) { return module->name == name ? give(function, module) : refuse(name); }
int cuModuleUnload(Kernel*) { return ok; }

int cuDeviceGetName(char* name, int length, int) {
    std::snprintf(name, length, "Stand-in sm_%ld", setting("MOCK_SM", 89));
    return ok;
}

int cuDeviceGetAttribute(int* value, int attribute, int) {
    const int architecture = setting("MOCK_SM", 89);
    const std::map<int, int> attributes = {
        {1, 1024}, {2, 1024}, {3, 1024}, {4, 64},           // threads in a group: in all, and along x, y and z
        {5, 0x7fffffff}, {6, 65535}, {7, 65535},            // groups along x, y and z
        {8, 49152}, {9, 65536}, {81, 102400},               // bytes of shared and of constant memory
        {10, 32}, {16, 128}, {39, 1536},                    // lanes, multiprocessors, and the threads of each
        {75, architecture / 10}, {76, architecture % 10},
    };
    return give(value, attributes.contains(attribute) ? attributes.at(attribute) : 0);
}

int cuGetErrorString(int status, const char** text) {
    return give(text, status == out_of_memory ? "out of memory"
        : status == invalid_ptx ? "a PTX JIT compilation failed"
        : status == illegal_address ? "an illegal memory access was encountered"
        : status == timed_out ? "the launch timed out and was terminated" : "an error of the stand-in");
}

int cuMemGetInfo_v2(uint64_t* free, uint64_t* total) {
    cuDeviceTotalMem_v2(total, 0);
    return in_context([&] { return give(free, driver.free_bytes()); });
}

int cuMemAlloc_v2(void** address, size_t bytes) {
    return in_context([&] {
        uint64_t taken_meanwhile = setting("MOCK_TAKEN_MIB", 0) << 20;
        if (bytes + taken_meanwhile > driver.free_bytes() || posix_memalign(address, 256, bytes) != 0) return out_of_memory;
        if (!driver.replay) std::memset(*address, 0x7B, bytes);
        driver.allocations[number(*address)] = bytes;
        driver.allocated_bytes += bytes;
        driver.counts.peak_device_bytes = std::max(driver.counts.peak_device_bytes, driver.allocated_bytes);
        return ok;
    });
}

int cuMemFree_v2(void* address) {
    return in_context([&] {
        if (!driver.default_stream.queued.empty()) return refuse("freeing memory would wait for the device, uncounted");
        driver.allocated_bytes -= driver.allocations.at(number(address));
        driver.allocations.erase(number(address));
        std::free(address);
        return ok;
    });
}

int cuMemHostRegister_v2(void* address, size_t bytes, unsigned) {
    return in_context([&] { return give(&driver.page_locked[number(address)], bytes); });
}

int cuMemcpyAsync(void* to, const void* from, size_t bytes, void* stream) {
    return in_context([&] {
        bool to_device = is_within(driver.allocations, number(to), 1), from_device = is_within(driver.allocations, number(from), 1);
        if (to_device && !is_within(driver.allocations, number(to), bytes)) return refuse("a copy writes out of bounds");
        if (from_device && !is_within(driver.allocations, number(from), bytes)) return refuse("a copy reads out of bounds");
        if (to_device != from_device) {
            (to_device ? driver.counts.bytes_to_device : driver.counts.bytes_from_device) += bytes;
            driver.counts.pageable_bytes += is_within(driver.page_locked, number(to_device ? from : to), bytes) ? 0 : bytes;
            driver.counts.overlapped_bytes += stream ? bytes : 0;
        }

        driver.stream(stream).queued.push_back([=] { driver.copy(to, from, bytes, !to_device); });
        return ok;
    });
}

int cuEventRecord(Event* event, void* stream) {
    return in_context([&] { return give(event, Event{&driver.stream(stream), driver.stream(stream).submitted()}); });
}

int cuStreamWaitEvent(void* stream, Event* event, unsigned) {
    return in_context([&] {
        driver.stream(stream).queued.push_back([awaited = *event] { awaited.stream->run_until(awaited.count); });
        return ok;
    });
}

int cuStreamSynchronize(void* stream) {
    return in_context([&] {
        driver.counts.syncs++;
        driver.stream(stream).run_until(driver.stream(stream).submitted());
        return driver.lost;
    });
}

// ILGPU's two options are a buffer for the log of errors, and its size.
int cuModuleLoadDataEx(Kernel** module, const char* ptx, unsigned, int*, void** options) {
    return in_context([&] {
        try {
            if (setting("MOCK_BAD_PTX", 0)) throw Fault("Unsupported .version");
            return give(module, new Kernel(parse_ptx(ptx)));
        } catch (const Fault& fault) {
            char* log = static_cast<char*>(options[0]);
            std::snprintf(log, number(options[1]), "ptxas error: %s", fault.what());
            return invalid_ptx;
        }
    });
}

// ILGPU passes the parameters as one buffer: "extra" holds a tag, its address, a tag and the address of its size.
int cuLaunchKernel(Kernel* kernel, unsigned groups, unsigned groups_y, unsigned groups_z, unsigned threads, unsigned threads_y,
    unsigned threads_z, unsigned, void* stream, void**, void** extra) {
    return in_context([&] {
        const char* parameters = static_cast<char*>(extra[1]);
        size_t bytes = *static_cast<size_t*>(extra[3]);
        if (groups == 0 || threads == 0 || threads > 1024) return refuse("a launch of no thread, or too large a group");
        if (groups_y * groups_z * threads_y * threads_z != 1) return refuse("a launch along y or z");
        if (bytes != kernel->parameter_bytes) return refuse("the parameters are not of the kernel's size");
        bool times_out = ++driver.counts.launches == static_cast<uint64_t>(setting("MOCK_TIMEOUT_AT", 0));
        driver.stream(stream).queued.push_back([times_out, launch = Launch{kernel, groups, threads, {parameters, parameters + bytes}}] {
            if (times_out) driver.lost = timed_out;
            driver.execute(launch);
        });
        return ok;
    });
}
}
