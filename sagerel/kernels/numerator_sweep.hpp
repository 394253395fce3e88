// The multigraded numerator, by adding one generator at a time.
//
// K(m_1, ..., m_j) = K(m_1, ..., m_(j-1)) + m_j - K(lcm(m_i, m_j) for i < j). In increasing lex
// order the lcms agree in one more variable, and on generic ideals few terms cancel.
#pragma once

#include "monomials.hpp"
#include "numerator_terms.hpp"

namespace sagerel {

// Coefficients by packed monomial, with open addressing.
class TermTable {
  public:
    TermTable(size_t words, size_t variables)
        : words_(words), variables_(variables), budget_(numerator_budget()), slots_(256 * (words + 1)) {}

    void add(const uint64_t* monomial, int64_t coefficient) {
        if (3 * used_ > 2 * capacity_) rebuild();
        uint64_t hash = 0;
        for (size_t w = 0; w < words_; ++w) hash = mix(hash ^ monomial[w]);
        for (;; ++hash) {
            uint64_t* slot = &slots_[(hash & (capacity_ - 1)) * (words_ + 1)];
            if (slot[0] == FREE) {
                std::copy_n(monomial, words_, slot + 1);
                slot[0] = ZERO;
                ++used_;
            }
            size_t w = 0;
            while (w < words_ && slot[w + 1] == monomial[w]) ++w;
            if (w < words_) continue;
            nonzero_ += slot[0] == ZERO;
            slot[0] += coefficient;
            nonzero_ -= slot[0] == ZERO;
            return;
        }
    }

    size_t size() const { return nonzero_; }
    void require_room() const { budget_.require(nonzero_ * bytes_per_term(variables_)); }

    template <class Visit>
    void for_each(Visit visit) const {
        for (size_t at = 0; at < slots_.size(); at += words_ + 1)
            if (slots_[at] != FREE && slots_[at] != ZERO) visit(&slots_[at + 1], int64_t(slots_[at] - ZERO));
    }

  private:
    // A slot starts with its coefficient plus ZERO. Each step adds 1 or -1, so none overflows.
    static constexpr uint64_t FREE = 0, ZERO = uint64_t(1) << 63;

    // Drops the terms that have cancelled, and makes room.
    void rebuild() {
        require_room();
        const TermTable old = std::move(*this);
        if (3 * nonzero_ > capacity_) capacity_ *= 2;
        slots_.assign(capacity_ * (words_ + 1), FREE);
        used_ = nonzero_ = 0;
        old.for_each([&](const uint64_t* monomial, int64_t coefficient) { add(monomial, coefficient); });
    }

    size_t words_, variables_;
    MemoryBudget budget_;
    std::vector<uint64_t> slots_;
    size_t capacity_ = 256, used_ = 0, nonzero_ = 0;
};

// The rows are minimal generators.
class NumeratorSweep {
  public:
    explicit NumeratorSweep(MatrixView matrix)
        : rows_(matrix), packing_(rows_.packing), words_(packing_.words()),
          terms_(words_, matrix.columns), budget_(numerator_budget()), pivot_(words_), tail_(words_) {
        for (size_t row = rows_.size(); row-- > 0;) arena_.insert(arena_.end(), rows_[row], rows_[row] + words_);
        open(0, rows_.size(), 1);
    }

    // Works for about `work` nanoseconds, and returns whether all terms are there.
    bool advance(int64_t work) {
        while (!ideals_.empty() && work > 0) {
            if (ideals_.back().next == ideals_.back().end) {
                ideals_.pop_back();
                continue;
            }
            work -= 40 + 3 * words_ * add_next_generator();
        }
        if (ideals_.empty()) terms_.require_room();
        return ideals_.empty();
    }

    size_t count() const { return terms_.size(); }

    void write(int64_t* exponents, int64_t* coefficients) const {
        terms_.for_each([&](const uint64_t* monomial, int64_t coefficient) {
            packing_.unpack(monomial, exponents);
            exponents += packing_.variables();
            *coefficients++ = coefficient;
        });
    }

  private:
    // Rows of the arena. Those from `begin` to `active` are the added ones that still matter.
    struct Ideal {
        size_t begin, active, next, end;
        size_t leading;  // the first variable in which the generators differ
        int sign;
    };

    uint64_t* row(size_t index) { return arena_.data() + index * words_; }

    void copy(const uint64_t* from, uint64_t* to) const {
        for (size_t w = 0; w < words_; ++w) to[w] = from[w];
    }

    void open(size_t begin, size_t end, int sign) {
        for (size_t k = begin; k < end; ++k) terms_.add(row(k), sign);
        if (end - begin < 2) return;
        if (end - begin == 2) {
            packing_.lcm(row(begin), row(begin + 1), pivot_.data());
            return terms_.add(pivot_.data(), -sign);
        }
        size_t leading = ideals_.empty() ? 0 : ideals_.back().leading + 1;
        while (packing_.rank(row(begin), leading) == packing_.rank(row(end - 1), leading)) ++leading;
        ideals_.push_back({begin, begin + 1, begin + 1, end, leading, sign});
    }

    // Opens the ideal of the lcms with the next generator, and returns the number of steps taken.
    size_t add_next_generator() {
        Ideal& ideal = ideals_.back();
        const size_t begin = ideal.end, room = (begin + ideal.active - ideal.begin + 1) * words_;
        if (arena_.size() < room) {
            budget_.require(32.0 * room);
            arena_.resize(2 * room);
        }
        copy(row(ideal.next++), pivot_.data());
        copy(pivot_.data(), tail_.data());
        packing_.erase(tail_.data(), ideal.leading);
        size_t end = begin, kept = ideal.begin, steps = 0;
        for (size_t k = ideal.begin; k < ideal.active; ++k) {
            packing_.lcm(row(k), pivot_.data(), row(end));
            steps += 2 + (end - begin) / 2;
            pulse_.tick(1 + end - begin);
            end = keep_minimal(begin, end);
            // Past the leading variable the pivot divides this one, and so will its lcms.
            if (!packing_.divides(tail_.data(), row(k))) copy(row(k), row(kept++));
        }
        copy(pivot_.data(), row(kept));
        ideal.active = kept + 1;
        sort(begin, end);
        open(begin, end, -ideal.sign);
        return steps;
    }

    // Adds the row at `end` to the minimal generators before it, and returns their new end.
    size_t keep_minimal(size_t begin, size_t end) {
        const uint64_t* candidate = row(end);
        for (size_t k = end; k-- > begin;) {
            if (!packing_.divides(row(k), candidate)) continue;
            // A useful divisor moves toward where the search starts.
            if (k + 1 < end) std::swap_ranges(row(k), row(k) + words_, row(k + 1));
            return end;
        }
        size_t kept = begin;
        for (size_t k = begin; k < end; ++k)
            if (!packing_.divides(candidate, row(k))) copy(row(k), row(kept++));
        copy(candidate, row(kept));
        return kept + 1;
    }

    // Insertion sort, which costs less than finding the rows did.
    void sort(size_t begin, size_t end) {
        for (size_t k = begin + 1; k < end; ++k)
            for (size_t at = k; at > begin; --at) {
                uint64_t *low = row(at - 1), *high = row(at);
                if (!std::lexicographical_compare(high, high + words_, low, low + words_)) break;
                std::swap_ranges(low, low + words_, high);
            }
    }

    PackedRows rows_;
    const Packing& packing_;
    const size_t words_;
    TermTable terms_;
    MemoryBudget budget_;
    std::vector<uint64_t> arena_, pivot_, tail_;
    std::vector<Ideal> ideals_;
    Pulse pulse_;
};

}  // namespace sagerel
