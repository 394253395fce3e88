// A search that reads one component a layer and merges equal states.
//
// It gives the decision diagram, or only the probability, for which two layers are enough.
// What is searched is a machine with these members:
//
//   Key                    a state, as an unsigned integer
//   components             the component of each layer
//   start()                the first state
//   open(layer)            prepares a layer, and returns the lowest state of each of its branches
//   step(key, branch)      FAILS, WORKS, or UNDECIDED after changing key; the last layer decides
//   bytes()                the memory that it holds
//   growth(layer, width)   by what factors the widest layer, and all layers, will exceed this one
#pragma once

#include <cmath>

#include "diagram_layers.hpp"

namespace sagerel {

constexpr Ref UNDECIDED = 2;

using Wide = unsigned __int128;

struct Growth {
    double widest = 0, total = 0;
};

// With `weights` the probability is wanted: branch b of component c weighs weights[c * stride + b].
struct Request {
    size_t component_count = 0;
    const double* weights = nullptr;
    size_t stride = 0;
    PyObject* progress = nullptr;  // called with (layers done, layers, states)
};

struct Answer {
    FlatDiagram diagram;
    double works = 0, fails = 0;
    double visited = 0;  // states, over all layers
};

// Numbers the distinct keys of a layer in the order of their arrival.
template <class Key>
class StateTable {
  public:
    void reset(size_t expected) {
        keys.clear();
        bits_ = 4;
        while ((size_t(1) << bits_) < 4 * expected) ++bits_;
        slots_.assign(size_t(1) << bits_, EMPTY);
    }

    uint32_t number_of(Key key) {
        size_t mask = slots_.size() - 1, slot = home(key);
        for (; slots_[slot] != EMPTY; slot = (slot + 1) & mask)
            if (keys[slots_[slot]] == key) return slots_[slot];
        uint32_t number = slots_[slot] = uint32_t(keys.size());
        keys.push_back(key);
        if (2 * keys.size() > mask) grow();
        return number;
    }

    void prefetch(Key key) const { __builtin_prefetch(&slots_[home(key)]); }
    double bytes() const { return bytes_of(keys) + bytes_of(slots_); }

    std::vector<Key> keys;

  private:
    static constexpr uint32_t EMPTY = UINT32_MAX;

    size_t home(Key key) const {
        uint64_t folded = uint64_t(key);
        if constexpr (sizeof(Key) > 8) folded += uint64_t(key >> 64) * 0xbf58476d1ce4e5b9ULL;
        return ((folded ^ (folded >> 29)) * 0x9e3779b97f4a7c15ULL) >> (64 - bits_);
    }

    void grow() {
        if (bits_ >= 32) throw std::bad_alloc();
        slots_.assign(size_t(1) << ++bits_, EMPTY);
        for (uint32_t number = 0; number < keys.size(); ++number) {
            size_t slot = home(keys[number]);
            while (slots_[slot] != EMPTY) slot = (slot + 1) & (slots_.size() - 1);
            slots_[slot] = number;
        }
    }

    std::vector<uint32_t> slots_;
    int bits_ = 0;
};

// Gives states of any length a key, for the layer being read and the one being written.
class LongStates {
  public:
    using State = std::vector<uint32_t>;

    void open_layer() {
        std::swap(read_, written_);
        written_.words.clear();
        written_.starts.assign(1, 0);
        hashes_.reset(read_.starts.size());
    }

    void load(uint64_t key, State& state) const {
        state.assign(read_.words.begin() + read_.starts[key], read_.words.begin() + read_.starts[key + 1]);
    }

    uint64_t store(const State& state) {
        uint64_t hash = state.size();
        for (uint32_t word : state) hash = ((hash << 23 | hash >> 41) ^ word) * 0x9e3779b97f4a7c15ULL;
        // Another state with the same hash sends this one on to the next hash.
        for (;; ++hash) {
            uint32_t key = hashes_.number_of(hash);
            if (key + 1 == written_.starts.size()) {
                written_.words.insert(written_.words.end(), state.begin(), state.end());
                written_.starts.push_back(written_.words.size());
                return key;
            }
            auto words = written_.words.begin();
            if (std::equal(state.begin(), state.end(), words + written_.starts[key], words + written_.starts[key + 1]))
                return key;
        }
    }

    double bytes() const {
        return bytes_of(read_.words) + bytes_of(written_.words) + 2 * bytes_of(written_.starts) + hashes_.bytes();
    }

  private:
    struct Pool {
        std::vector<uint32_t> words;
        std::vector<size_t> starts;
    };
    Pool read_, written_;
    StateTable<uint64_t> hashes_;
};

template <class Machine>
class LayeredSearch {
  public:
    LayeredSearch(Machine& machine, const Request& request) : machine_(machine), request_(request) {}

    Answer run() {
        current_.assign(1, machine_.start());
        if (request_.weights) weigh();
        else build();
        return std::move(answer_);
    }

  private:
    using Key = typename Machine::Key;
    static constexpr size_t BATCH = 256;
    // Masses start high, so that those too small to matter are dropped before they turn denormal.
    static constexpr double SCALE = 0x1p200, NEGLIGIBLE = 1e-280;
    // A node's targets, and its arcs in the reduced diagram while that grows.
    static constexpr double BYTES_PER_ARC = 16;

    struct Move {
        Key key;
        double mass;
    };

    void weigh() {
        std::vector<double> mass = {SCALE}, next_mass;
        long double decided[2] = {0, 0};
        Move moves[BATCH];
        for (size_t layer = 0; layer < machine_.components.size() && !current_.empty(); ++layer) {
            size_t branches = open(layer).size();
            const double* weights = request_.weights + machine_.components[layer] * request_.stride;
            next_mass.clear();
            for (size_t begin = 0; begin < current_.size(); begin += BATCH) {
                size_t end = std::min(begin + BATCH, current_.size());
                for (size_t branch = 0; branch < branches; ++branch) {
                    // Steps first and look-ups after, so that the waits for memory overlap.
                    size_t count = 0;
                    double sums[2] = {0, 0};
                    for (size_t state = begin; state < end; ++state) {
                        Move move = {current_[state], mass[state] * weights[branch]};
                        if (move.mass < NEGLIGIBLE) continue;
                        Ref outcome = machine_.step(move.key, branch);
                        if (outcome != UNDECIDED) {
                            sums[outcome] += move.mass;
                            continue;
                        }
                        next_.prefetch(move.key);
                        moves[count++] = move;
                    }
                    decided[FAILS] += sums[FAILS];
                    decided[WORKS] += sums[WORKS];
                    next_mass.resize(next_.keys.size() + count);
                    for (size_t m = 0; m < count; ++m) next_mass[next_.number_of(moves[m].key)] += moves[m].mass;
                    account(end - begin, bytes_of(mass) + bytes_of(next_mass));
                }
            }
            mass.swap(next_mass);
            close(layer, 0);
        }
        // The total is SCALE but for rounding, and dividing by it keeps both answers within 1.
        answer_.works = double(decided[WORKS] / (decided[WORKS] + decided[FAILS]));
        answer_.fails = double(decided[FAILS] / (decided[WORKS] + decided[FAILS]));
    }

    void build() {
        std::vector<Layer> layers;
        double arcs = 0;
        for (size_t layer = 0; layer < machine_.components.size() && !current_.empty(); ++layer) {
            Layer& built = layers.emplace_back();
            built.lows = open(layer);
            size_t branches = built.lows.size();
            arcs += double(current_.size()) * branches;
            budget_.require(arcs * BYTES_PER_ARC);
            built.targets.reserve(current_.size() * branches);
            for (Key state : current_)
                for (size_t branch = 0; branch < branches; ++branch) {
                    Key key = state;
                    Ref outcome = machine_.step(key, branch);
                    built.targets.push_back(outcome == UNDECIDED ? 2 + next_.number_of(key) : outcome);
                    if (built.targets.size() % BATCH == 0) account(BATCH, arcs * sizeof(Ref));
                }
            close(layer, branches * BYTES_PER_ARC);
        }
        current_ = std::vector<Key>();
        next_ = StateTable<Key>();
        answer_.diagram = LayerReducer::reduce(full_order(machine_.components, request_), layers, 2);
    }

    const std::vector<int64_t>& open(size_t layer) {
        answer_.visited += current_.size();
        layer_ = layer;
        next_.reset(current_.size());
        return machine_.open(layer);
    }

    void account(size_t work, double bytes) {
        if ((work_ += work) < (1 << 12)) return;
        work_ = 0;
        check_signals();
        budget_.require(bytes + bytes_of(current_) + next_.bytes() + machine_.bytes());
        if (++checks_ % 256 || !request_.progress) return;
        PyObject* result = PyObject_CallFunction(request_.progress, "nnn", Py_ssize_t(layer_),
                                                 Py_ssize_t(machine_.components.size()),
                                                 Py_ssize_t(current_.size()));
        if (!result) throw PythonError();
        Py_DECREF(result);
    }

    // Refuses as soon as it is plain that later layers cannot fit.
    void close(size_t layer, double bytes_kept_per_state) {
        current_.swap(next_.keys);
        double width = double(current_.size());
        if (width < (1 << 15)) return;
        Growth growth = machine_.growth(layer, width);
        double working = width * (2 * (sizeof(Key) + sizeof(double)) + 16) + machine_.bytes() / 2;
        budget_.require(growth.widest * working + growth.total * width * bytes_kept_per_state / 2);
    }

    static std::vector<uint32_t> full_order(std::vector<uint32_t> order, const Request& request) {
        std::vector<bool> read(request.component_count);
        for (uint32_t component : order) read[component] = true;
        for (uint32_t component = 0; component < read.size(); ++component)
            if (!read[component]) order.push_back(component);
        return order;
    }

    Machine& machine_;
    const Request& request_;
    std::vector<Key> current_;
    StateTable<Key> next_;
    Answer answer_;
    size_t layer_ = 0, work_ = 0, checks_ = 0;
    MemoryBudget budget_{DIAGRAM_JOB, DIAGRAM_ADVICE};
};

template <class Machine>
Answer search(Machine machine, const Request& request) {
    return LayeredSearch<Machine>(machine, request).run();
}

inline Answer constant_answer(bool works, const Request& request) {
    Answer answer;
    (works ? answer.works : answer.fails) = 1;
    if (request.weights) return answer;
    std::vector<uint32_t> order(request.component_count);
    for (uint32_t component = 0; component < order.size(); ++component) order[component] = component;
    std::vector<Layer> no_layers;
    answer.diagram = LayerReducer::reduce(std::move(order), no_layers, works);
    return answer;
}

}  // namespace sagerel
