// The irreducible components of a monomial ideal, by adding one generator at a time.
//
// A component (x_v^d_v) that misses the next generator m gives way to those with one d_v lowered to
// m_v (Gao and Zhu 2009). Such a candidate is irredundant when each of its other variables keeps a
// witness: an earlier generator that only this variable covers, and only just. Every component has
// one parent, so a depth-first search finds each once and stores no intermediate decomposition.
#pragma once

#include <memory>

#include "monomials.hpp"

namespace sagerel {

struct Component {
    std::vector<uint32_t> powers;   // 0 for a variable that is absent
    std::vector<uint32_t> support;  // the variables that are present
};

// Numbers the pairs (variable, exponent).
class Levels {
  public:
    explicit Levels(MatrixView matrix) : first_(matrix.columns + 1, 0) {
        for (size_t row = 0; row < matrix.rows; ++row)
            for (size_t v = 0; v < matrix.columns; ++v)
                first_[v + 1] = std::max<size_t>(first_[v + 1], matrix[row][v]);
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
    }

    size_t size() const { return first_.back(); }
    uint32_t top(size_t v) const { return first_[v + 1] - first_[v]; }
    size_t operator()(size_t v, uint32_t exponent) const { return first_[v] + exponent - 1; }

  private:
    std::vector<size_t> first_;
};

// Answers the search's questions from one bit set of generators for each power of a variable.
class BitIndex {
  public:
    static double bytes(MatrixView matrix, const Levels& levels) {
        return double(levels.size()) * (matrix.rows / 8 + 8);
    }

    BitIndex(MatrixView matrix, const Levels& levels)
        : levels_(levels), words_(matrix.rows / 64 + 1),
          covered_(levels.size() * words_), exactly_(levels.size()), shared_(words_), stamps_(words_) {
        for (size_t row = 0; row < matrix.rows; ++row)
            for (size_t v = 0; v < matrix.columns; ++v)
                if (matrix[row][v]) cover(v, matrix[row][v])[row / 64] |= uint64_t(1) << row % 64;
        for (size_t v = 0; v < matrix.columns; ++v)
            for (uint32_t e = levels.top(v); e > 0; --e)
                for (size_t w = 0; w < words_; ++w) {
                    if (cover(v, e)[w]) exactly_[levels(v, e)].push_back({w, cover(v, e)[w]});
                    if (e < levels.top(v)) cover(v, e)[w] |= cover(v, e + 1)[w];
                }
    }

    // The first generator that is not in the component; none before `from` is missed.
    size_t first_missed(const Component& component, size_t from, int64_t& work) {
        sets_.clear();
        for (uint32_t v : component.support) sets_.push_back(cover(v, component.powers[v]));
        for (size_t w = from / 64;; ++w) {
            uint64_t inside = 0;
            for (const uint64_t* set : sets_) inside |= set[w];
            work -= sets_.size();
            // The last word always has a bit past the generators.
            if (~inside) return w * 64 + __builtin_ctzll(~inside);
        }
    }

    // Finds the witnesses, among the generators before `end`, of the component last seen.
    void find_witnesses(const Component& component, size_t end, int64_t& work) {
        ++stamp_;
        witnesses_.clear();
        starts_.assign(1, 0);
        for (uint32_t v : component.support) {
            const std::vector<Bits>& exact = exactly_[levels_(v, component.powers[v])];
            // There is a witness, so a lone candidate needs no test.
            const bool lone = exact.size() == 1 && !(exact[0].bits & (exact[0].bits - 1));
            for (Bits part : exact) {
                if (part.word > end / 64) break;
                if (part.word == end / 64) part.bits &= (uint64_t(1) << end % 64) - 1;
                if (!lone) part.bits &= ~shared(part.word);
                if (part.bits) witnesses_.push_back(part);
                work -= 4;
            }
            starts_.push_back(witnesses_.size());
        }
    }

    // Whether x_v^exponent covers all witnesses of the variable at `position` in the support.
    bool covers_witnesses(size_t position, size_t v, uint32_t exponent) {
        const uint64_t* set = cover(v, exponent);
        for (size_t k = starts_[position]; k < starts_[position + 1]; ++k)
            if (witnesses_[k].bits & ~set[witnesses_[k].word]) return false;
        return true;
    }

  private:
    struct Bits {
        size_t word;
        uint64_t bits;
    };

    uint64_t* cover(size_t v, uint32_t exponent) { return &covered_[levels_(v, exponent) * words_]; }

    // The generators of one word that two variables of the component cover.
    uint64_t shared(size_t word) {
        if (stamps_[word] == stamp_) return shared_[word];
        uint64_t once = 0, twice = 0;
        for (const uint64_t* set : sets_) {
            twice |= once & set[word];
            once |= set[word];
        }
        stamps_[word] = stamp_;
        return shared_[word] = twice;
    }

    const Levels& levels_;
    size_t words_;
    std::vector<uint64_t> covered_;
    std::vector<std::vector<Bits>> exactly_;
    std::vector<const uint64_t*> sets_;
    std::vector<uint64_t> shared_, stamps_;
    uint64_t stamp_ = 0;
    std::vector<Bits> witnesses_;
    std::vector<size_t> starts_;
};

// Answers the same questions from a k-d tree. With many generators and many distinct exponents
// the bit sets would take quadratic time and memory.
class TreeIndex {
  public:
    TreeIndex(MatrixView matrix, const Levels& levels)
        : matrix_(matrix), levels_(levels), rows_(matrix),
          tree_(rows_, {rows_.source.begin(), rows_.source.end()}), exactly_(levels.size()),
          point_(matrix.columns), packed_(rows_.packing.words()) {
        for (size_t row = 0; row < matrix.rows; ++row)
            for (size_t v = 0; v < matrix.columns; ++v)
                if (matrix[row][v]) exactly_[levels(v, matrix[row][v])].push_back(row);
    }

    size_t first_missed(const Component& component, size_t, int64_t& work) {
        for (size_t v = 0; v < point_.size(); ++v)
            point_[v] = component.powers[v] ? component.powers[v] - 1 : levels_.top(v);
        rows_.packing.pack(point_.data(), packed_.data());
        work -= 200 * point_.size();
        return tree_.least_divisor(packed_.data(), matrix_.rows);
    }

    void find_witnesses(const Component& component, size_t end, int64_t& work) {
        witnesses_.clear();
        starts_.assign(1, 0);
        for (uint32_t v : component.support) {
            for (size_t row : exactly_[levels_(v, component.powers[v])]) {
                if (row >= end) break;
                auto covers = [&](uint32_t u) { return u != v && matrix_[row][u] >= component.powers[u]; };
                if (std::none_of(component.support.begin(), component.support.end(), covers))
                    witnesses_.push_back(row);
                work -= 8;
            }
            starts_.push_back(witnesses_.size());
        }
    }

    bool covers_witnesses(size_t position, size_t v, uint32_t exponent) const {
        for (size_t k = starts_[position]; k < starts_[position + 1]; ++k)
            if (matrix_[witnesses_[k]][v] < exponent) return false;
        return true;
    }

  private:
    MatrixView matrix_;
    const Levels& levels_;
    PackedRows rows_;
    DivisorTree tree_;
    std::vector<std::vector<size_t>> exactly_;
    std::vector<int64_t> point_;
    std::vector<uint64_t> packed_;
    std::vector<size_t> witnesses_, starts_;
};

// The rows are minimal generators with exponents at most their number. They are added in the given
// order, and increasing lex order leaves few branches that end in nothing.
class ComponentSearch {
  public:
    // With `smallest_only`, keeps just one component with the fewest variables.
    ComponentSearch(MatrixView matrix, bool smallest_only)
        : matrix_(matrix), levels_(matrix), smallest_only_(smallest_only),
          budget_("the Alexander dual", "a system counts and iterates over its minimal cuts "
                                        "without listing them: use minimal_cuts()") {
        const double table = BitIndex::bytes(matrix, levels_);
        if (table <= SMALL_TABLE || levels_.size() <= FEW_LEVELS * matrix.columns) {
            budget_.require(3 * table);
            bits_ = std::make_unique<BitIndex>(matrix, levels_);
        } else {
            tree_ = std::make_unique<TreeIndex>(matrix, levels_);
        }
        starts_.push_back(0);
        for (size_t row = 0; row < matrix.rows; ++row) {
            for (size_t v = 0; v < matrix.columns; ++v)
                if (matrix[row][v]) powers_.push_back({uint32_t(v), uint32_t(matrix[row][v])});
            starts_.push_back(powers_.size());
        }
        component_.powers.assign(matrix.columns, 0);
        pending_.push_back({{0, 0}, 0, 0});
    }

    // Searches for about `work` nanoseconds, and returns whether the search has ended.
    bool advance(int64_t work) { return bits_ ? search(*bits_, work) : search(*tree_, work); }

    size_t count() const { return count_; }
    void write(int64_t* rows) const { std::copy(found_.begin(), found_.end(), rows); }

  private:
    static constexpr double SMALL_TABLE = 8 << 20;
    static constexpr size_t FEW_LEVELS = 64;
    // An entry here, in the matrix that is returned, and in its relabelled and sorted copies.
    static constexpr double BYTES_PER_ENTRY = 28;

    struct Power {
        uint32_t variable, exponent;
    };

    // Put `power` into the component as it was after `changes` changes, to cover a generator.
    struct Branch {
        Power power;
        size_t changes, next_generator;
    };

    template <class Index>
    bool search(Index& index, int64_t work) {
        while (!pending_.empty() && work > 0) {
            const int64_t before = work;
            const Branch branch = pending_.back();
            pending_.pop_back();
            enter(branch);
            work -= 40;
            if (component_.support.size() >= fewest_) continue;
            const size_t missed = index.first_missed(component_, branch.next_generator, work);
            if (missed >= matrix_.rows) {
                record();
                work -= matrix_.columns;
            } else {
                index.find_witnesses(component_, missed, work);
                branch_on(index, missed);
                work -= 2 * component_.support.size() * (starts_[missed + 1] - starts_[missed]);
            }
            pulse_.tick((before - work) / 16);
        }
        return pending_.empty();
    }

    void enter(const Branch& branch) {
        for (; undo_.size() > branch.changes; undo_.pop_back()) {
            component_.powers[undo_.back().variable] = undo_.back().exponent;
            if (undo_.back().exponent == 0) component_.support.pop_back();
        }
        if (branch.power.exponent == 0) return;
        uint32_t& exponent = component_.powers[branch.power.variable];
        undo_.push_back({branch.power.variable, exponent});
        if (exponent == 0) component_.support.push_back(branch.power.variable);
        exponent = branch.power.exponent;
    }

    template <class Index>
    void branch_on(Index& index, size_t generator) {
        const std::vector<uint32_t>& support = component_.support;
        for (size_t k = starts_[generator]; k < starts_[generator + 1]; ++k) {
            const Power power = powers_[k];
            size_t position = support.size();
            while (position > 0 && (support[position - 1] == power.variable ||
                                    !index.covers_witnesses(position - 1, power.variable, power.exponent)))
                --position;
            if (position == 0) pending_.push_back({power, undo_.size(), generator + 1});
        }
    }

    void record() {
        if (smallest_only_) {
            fewest_ = component_.support.size();
            found_.clear();
            count_ = 0;
        }
        budget_.require(BYTES_PER_ENTRY * (found_.size() + count_));
        found_.insert(found_.end(), component_.powers.begin(), component_.powers.end());
        ++count_;
    }

    MatrixView matrix_;
    Levels levels_;
    bool smallest_only_;
    MemoryBudget budget_;
    std::unique_ptr<BitIndex> bits_;
    std::unique_ptr<TreeIndex> tree_;
    std::vector<Power> powers_;   // those of all generators
    std::vector<size_t> starts_;  // where each generator's begin
    Component component_;
    std::vector<Power> undo_;
    std::vector<Branch> pending_;
    std::vector<uint32_t> found_;
    size_t count_ = 0, fewest_ = SIZE_MAX;
    Pulse pulse_;
};

}  // namespace sagerel
