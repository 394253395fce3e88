// The monomials of an ideal's lcm lattice as rows of bits.
#pragma once

#include "bit_rows.hpp"

namespace sagerel::trees {

using bits::Rows;
using bits::Word;

// One bit for each power x^e that occurs in a generator, by variable and then by exponent. A
// monomial has the bits of the powers that divide it, so that lcm is OR. This is a polarization.
// A row of a colon ideal lacks the bits already used, and so remembers their exponents.
struct Powers {
    size_t variables = 0, words = 1;
    std::vector<uint32_t> variable;  // of each bit
    std::vector<int64_t> exponent;   // of each bit
    std::vector<size_t> first_bit;   // of each variable, and the end
    Rows generators;

    Powers(const int64_t* matrix, size_t count, size_t columns, const MemoryBudget& budget)
        : variables(columns) {
        std::vector<int64_t> column;
        Pulse pulse;
        for (size_t v = 0; v < variables; ++v) {
            column.clear();
            for (size_t r = 0; r < count; ++r) {
                const int64_t e = matrix[r * variables + v];
                if (e > 0 && (column.empty() || column.back() != e)) column.push_back(e);
            }
            std::sort(column.begin(), column.end());
            first_bit.push_back(size());
            exponent.insert(exponent.end(), column.begin(), std::unique(column.begin(), column.end()));
            variable.resize(size(), uint32_t(v));
            pulse.tick(count);
        }
        first_bit.push_back(size());
        words = bits::words_for(size());
        budget.require(3.0 * sizeof(Word) * count * words);
        generators.assign(count * words, 0);
        for (size_t r = 0; r < count; ++r) {
            for (size_t v = 0; v < variables; ++v) {
                const int64_t e = matrix[r * variables + v];
                for (size_t bit = first_bit[v]; bit < first_bit[v + 1] && exponent[bit] <= e; ++bit)
                    bits::set(&generators[r * words], bit);
            }
            pulse.tick(variables + size());
        }
    }

    size_t size() const { return exponent.size(); }
    size_t generator_count() const { return generators.size() / words; }
    bool is_first(size_t bit) const { return bit == first_bit[variable[bit]]; }
    bool is_last(size_t bit) const { return bit + 1 == first_bit[variable[bit] + 1]; }
    int64_t step(size_t bit) const { return exponent[bit] - (is_first(bit) ? 0 : exponent[bit - 1]); }

    __int128 degree(const Word* row) const {
        __int128 total = 0;
        bits::for_each_bit(row, words, [&](size_t b) { total += step(b); });
        return total;
    }

    void write_exponents(const Word* row, int64_t* out) const {
        std::fill_n(out, variables, 0);
        bits::for_each_bit(row, words, [&](size_t bit) {
            out[variable[bit]] += step(bit);
        });
    }
};

}  // namespace sagerel::trees
