// A run-length array on sdsl-lite: run starts in an sd_vector, and bit-packed heads.
// sd_runs.py calls the C functions at the end. Each query comes as a batch.

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <sstream>
#include <vector>

#include <sdsl/int_vector.hpp>
#include <sdsl/sd_vector.hpp>

struct Runs {
    int64_t base = 0;          // the least value
    sdsl::int_vector<> heads;  // less base
    sdsl::sd_vector<> starts;  // and a last one at n
    sdsl::sd_vector<>::rank_1_type rank{&starts};
    sdsl::sd_vector<>::select_1_type select{&starts};

    int64_t run_of(int64_t row) const { return rank(row + 1) - 1; }
    int64_t end_of(int64_t run) const { return select(run + 2); }
    int64_t head(int64_t run) const { return base + heads[run]; }

    void save(std::ostream& out) const {
        sdsl::write_member(base, out);
        heads.serialize(out);
        starts.serialize(out);
    }
};

extern "C" {

Runs* build(const int64_t* values, int64_t n) {
    std::vector<uint64_t> starts;
    for (int64_t i = 0; i < n; ++i)
        if (i == 0 || values[i] != values[i - 1]) starts.push_back(i);
    auto runs = new Runs;
    runs->base = n ? *std::min_element(values, values + n) : 0;
    runs->heads.resize(starts.size());
    for (size_t k = 0; k < starts.size(); ++k)
        runs->heads[k] = uint64_t(values[starts[k]]) - runs->base;
    sdsl::util::bit_compress(runs->heads);
    starts.push_back(n);
    runs->starts = sdsl::sd_vector<>(starts.begin(), starts.end());
    return runs;
}

Runs* load(const char* data, int64_t size) {
    std::istringstream in(std::string(data, size));
    auto runs = new Runs;
    sdsl::read_member(runs->base, in);
    runs->heads.load(in);
    runs->starts.load(in);
    return runs;
}

void destroy(Runs* runs) { delete runs; }

int64_t length(const Runs* runs) { return runs->starts.size() - 1; }

int64_t size_in_bytes(const Runs* runs) {
    return sizeof runs->base + sdsl::size_in_bytes(runs->heads) + sdsl::size_in_bytes(runs->starts);
}

void save(const Runs* runs, char* data) {
    std::ostringstream out;
    runs->save(out);
    std::memcpy(data, out.str().data(), size_in_bytes(runs));
}

void at(const Runs* runs, int64_t count, const int64_t* rows, int64_t* out) {
    for (int64_t k = 0; k < count; ++k) out[k] = runs->head(runs->run_of(rows[k]));
}

void ranges(const Runs* runs, int64_t count, const int64_t* starts, const int64_t* stops,
            int64_t* out) {
    for (int64_t k = 0; k < count; ++k) {
        if (starts[k] == stops[k]) continue;
        for (int64_t row = starts[k], run = runs->run_of(row); row < stops[k]; ++run) {
            int64_t end = std::min(runs->end_of(run), stops[k]);
            out = std::fill_n(out, end - row, runs->head(run));
            row = end;
        }
    }
}

// The answers' size is not known beforehand, so the caller gets them with `take`.
std::vector<int64_t>* distinct(const Runs* runs, int64_t count, const int64_t* starts,
                               const int64_t* stops, int64_t* offsets) {
    auto sets = new std::vector<int64_t>;
    sets->reserve(2 * count);
    offsets[0] = 0;
    for (int64_t k = 0; k < count; ++k) {
        if (starts[k] < stops[k]) {
            int64_t last = runs->run_of(stops[k] - 1);
            for (int64_t run = runs->run_of(starts[k]); run <= last; ++run)
                sets->push_back(runs->head(run));
        }
        auto first = sets->begin() + offsets[k];
        std::sort(first, sets->end());
        sets->erase(std::unique(first, sets->end()), sets->end());
        offsets[k + 1] = sets->size();
    }
    return sets;
}

void take(std::vector<int64_t>* sets, int64_t* out) {
    std::copy(sets->begin(), sets->end(), out);
    delete sets;
}

void extremes(const Runs* runs, int64_t count, const int64_t* starts, const int64_t* stops,
              int64_t* least, int64_t* greatest) {
    for (int64_t k = 0; k < count; ++k) {
        int64_t low = INT64_MAX, high = INT64_MIN, last = runs->run_of(stops[k] - 1);
        for (int64_t run = runs->run_of(starts[k]); run <= last; ++run) {
            low = std::min(low, runs->head(run));
            high = std::max(high, runs->head(run));
        }
        least[k] = low;
        greatest[k] = high;
    }
}

}  // extern "C"
