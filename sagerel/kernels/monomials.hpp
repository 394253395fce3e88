// Monomials packed into machine words, and a search tree that finds a divisor among many.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

#include "runtime.hpp"

namespace sagerel {

// A C-contiguous exponent matrix that somebody else owns.
struct MatrixView {
    const int64_t* data;
    size_t rows, columns;

    const int64_t* operator[](size_t row) const { return data + row * columns; }
};

// Replaces the large exponents of each variable by their ranks, which keeps divisibility, lcm and
// gcd. Rank 0 is exponent 0.
class ExponentRanks {
  public:
    // Variables with no exponent above `kept` stay as they are.
    explicit ExponentRanks(MatrixView matrix, int64_t kept = 7)
        : values_(matrix.columns), top_(matrix.columns, 0) {
        Pulse pulse;
        for (size_t row = 0; row < matrix.rows; ++row) {
            for (size_t v = 0; v < matrix.columns; ++v) top_[v] = std::max(top_[v], matrix[row][v]);
            pulse.tick(matrix.columns);
        }
        for (size_t v = 0; v < matrix.columns; ++v) {
            if (top_[v] <= kept) continue;
            std::vector<int64_t>& values = values_[v];
            values.push_back(0);
            for (size_t row = 0; row < matrix.rows; ++row)
                if (matrix[row][v] != values.back()) values.push_back(matrix[row][v]);
            std::sort(values.begin(), values.end());
            values.erase(std::unique(values.begin(), values.end()), values.end());
            values.shrink_to_fit();
            top_[v] = values.size() - 1;
            pulse.tick(matrix.rows);
        }
    }

    size_t variables() const { return top_.size(); }
    uint64_t top(size_t v) const { return top_[v]; }
    uint64_t top() const { return top_.empty() ? 0 : *std::max_element(top_.begin(), top_.end()); }

    // The rank of the largest exponent of the variable that is at most `exponent`.
    uint64_t rank(size_t v, int64_t exponent) const {
        const std::vector<int64_t>& values = values_[v];
        if (values.empty()) return std::min(exponent, top_[v]);
        return std::upper_bound(values.begin(), values.end(), exponent) - values.begin() - 1;
    }

    int64_t exponent(size_t v, uint64_t rank) const {
        return values_[v].empty() ? int64_t(rank) : values_[v][rank];
    }

  private:
    std::vector<std::vector<int64_t>> values_;
    std::vector<int64_t> top_;
};

// Ranks in bit fields of one width, the first variable highest, so that comparing words is the
// lex order. Squarefree monomials take a bit for each variable; otherwise each field has a spare
// top bit, which catches the borrow when whole words are subtracted.
class Packing {
  public:
    explicit Packing(MatrixView matrix) : ranks_(matrix) {
        uint64_t top = ranks_.top();
        width_ = top <= 1 ? 1 : 65 - __builtin_clzll(top);
        size_t per_word = 64 / width_;
        words_ = std::max<size_t>(1, (matrix.columns + per_word - 1) / per_word);
        for (size_t field = 0; width_ > 1 && field < per_word; ++field)
            guards_ |= uint64_t(1) << (field * width_ + width_ - 1);
        for (size_t v = 0; v < matrix.columns; ++v)
            places_.push_back({uint32_t(v / per_word), uint32_t(per_word - 1 - v % per_word) * width_});
    }

    size_t words() const { return words_; }
    size_t variables() const { return places_.size(); }

    void pack(const int64_t* exponents, uint64_t* packed) const {
        std::fill_n(packed, words_, 0);
        for (size_t v = 0; v < places_.size(); ++v)
            packed[places_[v].word] |= ranks_.rank(v, exponents[v]) << places_[v].shift;
    }

    uint64_t rank(const uint64_t* packed, size_t v) const {
        return (packed[places_[v].word] >> places_[v].shift) & ((uint64_t(1) << width_) - 1);
    }

    bool divides(const uint64_t* a, const uint64_t* b) const {
        for (size_t w = 0; w < words_; ++w)
            if (guards_ ? ~((b[w] | guards_) - a[w]) & guards_ : a[w] & ~b[w]) return false;
        return true;
    }

    // Replaces a by gcd(a, b).
    void meet(uint64_t* a, const uint64_t* b) const {
        for (size_t w = 0; w < words_; ++w) a[w] ^= (a[w] ^ b[w]) & no_less(a[w], b[w]);
    }

    void lcm(const uint64_t* a, const uint64_t* b, uint64_t* result) const {
        for (size_t w = 0; w < words_; ++w) result[w] = b[w] ^ ((a[w] ^ b[w]) & no_less(a[w], b[w]));
    }

    // Sets the exponent of one variable to zero.
    void erase(uint64_t* packed, size_t v) const {
        packed[places_[v].word] ^= rank(packed, v) << places_[v].shift;
    }

    void unpack(const uint64_t* packed, int64_t* exponents) const {
        for (size_t v = 0; v < places_.size(); ++v) exponents[v] = ranks_.exponent(v, rank(packed, v));
    }

  private:
    // A mask of the fields in which a is at least b, perhaps without some in which they are equal.
    uint64_t no_less(uint64_t a, uint64_t b) const {
        uint64_t flags = ((a | guards_) - b) & guards_;
        return guards_ ? flags - (flags >> (width_ - 1)) : a;
    }

    struct Place {
        uint32_t word, shift;
    };
    ExponentRanks ranks_;
    std::vector<Place> places_;
    size_t words_;
    uint32_t width_;
    uint64_t guards_ = 0;
};

// The distinct rows of a matrix, packed, in decreasing lex order.
struct PackedRows {
    Packing packing;
    std::vector<int64_t> source;  // the row of the matrix that each one came from
    std::vector<uint64_t> words;

    explicit PackedRows(MatrixView matrix) : packing(matrix), source(matrix.rows) {
        Pulse pulse;
        const size_t width = packing.words();
        std::vector<uint64_t> unsorted(matrix.rows * width);
        auto at = [&](int64_t row) { return unsorted.data() + row * width; };
        for (size_t row = 0; row < matrix.rows; ++row) {
            packing.pack(matrix[row], at(row));
            pulse.tick(matrix.columns);
        }
        auto before = [&](int64_t a, int64_t b) {
            pulse.tick();
            return std::lexicographical_compare(at(b), at(b) + width, at(a), at(a) + width);
        };
        auto same = [&](int64_t a, int64_t b) { return std::equal(at(a), at(a) + width, at(b)); };
        std::iota(source.begin(), source.end(), 0);
        if (!std::is_sorted(source.begin(), source.end(), before))
            std::stable_sort(source.begin(), source.end(), before);
        source.erase(std::unique(source.begin(), source.end(), same), source.end());
        words.reserve(source.size() * width);
        for (int64_t row : source) words.insert(words.end(), at(row), at(row) + width);
    }

    size_t size() const { return source.size(); }
    const uint64_t* operator[](size_t row) const { return words.data() + row * packing.words(); }
};

// A k-d tree. Each node knows the gcd and the least degree of its monomials, so a search leaves
// out most subtrees.
class DivisorTree {
  public:
    static constexpr uint64_t ANY_DEGREE = UINT64_MAX;

    // `rows` must outlive the tree. `degrees` has one entry for each of them.
    DivisorTree(const PackedRows& rows, const std::vector<uint64_t>& degrees)
        : packing_(rows.packing), width_(packing_.words()) {
        if (rows.size() == 0) return;
        std::vector<size_t> order(rows.size());
        std::iota(order.begin(), order.end(), 0);
        nodes_.push_back({0, rows.size()});
        for (size_t node = 0; node < nodes_.size(); ++node) split(node, rows, order);
        for (size_t row : order) {
            words_.insert(words_.end(), rows[row], rows[row] + width_);
            degrees_.push_back(degrees[row]);
        }
        gcds_.resize(nodes_.size() * width_);
        for (size_t node = nodes_.size(); node-- > 0;) summarise(node);
    }

    // Whether a monomial of degree less than `below` divides `point`.
    bool has_divisor(const uint64_t* point, uint64_t below = ANY_DEGREE) {
        return search<true>(point, below) < below;
    }

    // The least degree of a divisor of `point`, or `below` if that is less.
    uint64_t least_divisor(const uint64_t* point, uint64_t below) { return search<false>(point, below); }

  private:
    static constexpr size_t LEAF = 16, SAMPLE = 16;

    struct Node {
        size_t begin, end;
        size_t low = 0;  // the child with ranks up to the threshold; the other one follows it
        uint64_t least_degree = 0;
        uint32_t variable = 0, threshold = 0;
        bool gcd_is_new = true;
    };

    uint64_t* gcd(size_t node) { return &gcds_[node * width_]; }

    bool may_divide(size_t node, const uint64_t* point, uint64_t below) {
        return nodes_[node].least_degree < below &&
               (!nodes_[node].gcd_is_new || packing_.divides(gcd(node), point));
    }

    template <bool FIRST_FOUND>
    uint64_t search(const uint64_t* point, uint64_t below) {
        pending_.assign(!nodes_.empty(), 0);
        while (!pending_.empty()) {
            size_t at = pending_.back();
            pending_.pop_back();
            for (; may_divide(at, point, below); at = nodes_[at].low) {
                const Node& node = nodes_[at];
                pulse_.tick();
                if (node.low == 0) {
                    for (size_t row = node.begin; row < node.end; ++row) {
                        if (degrees_[row] >= below || !packing_.divides(&words_[row * width_], point))
                            continue;
                        below = degrees_[row];
                        if (FIRST_FOUND) return below;
                    }
                    break;
                }
                if (packing_.rank(point, node.variable) > node.threshold)
                    pending_.push_back(node.low + 1);
            }
        }
        return below;
    }

    // Cuts at the mean of the variable that varies most in a sample. The rows are distinct, so
    // some variable varies and neither side is empty.
    void split(size_t at, const PackedRows& rows, std::vector<size_t>& order) {
        Node node = nodes_[at];
        const size_t size = node.end - node.begin;
        if (size <= LEAF) return;
        const uint64_t* sample[SAMPLE];
        for (size_t s = 0; s < SAMPLE; ++s) sample[s] = rows[order[node.begin + s * size / SAMPLE]];
        double widest = 0;
        for (size_t v = 0; v < packing_.variables(); ++v) {
            const int64_t first = packing_.rank(sample[0], v);
            int64_t sum = 0;
            double squares = 0;
            for (const uint64_t* row : sample) {
                int64_t offset = int64_t(packing_.rank(row, v)) - first;
                sum += offset;
                squares += double(offset) * offset;
            }
            double spread = squares - double(sum) * sum / SAMPLE;
            if (spread <= widest) continue;
            widest = spread;
            node.variable = v;
            node.threshold = (first * SAMPLE + sum) / SAMPLE;
        }
        auto is_low = [&](size_t row) {
            return packing_.rank(rows[row], node.variable) <= node.threshold;
        };
        size_t middle =
            std::partition(order.begin() + node.begin, order.begin() + node.end, is_low) - order.begin();
        node.low = nodes_.size();
        nodes_[at] = node;
        nodes_.push_back({node.begin, middle});
        nodes_.push_back({middle, node.end});
        pulse_.tick(size + packing_.variables());
    }

    void summarise(size_t at) {
        Node& node = nodes_[at];
        if (node.low == 0) {
            std::copy_n(&words_[node.begin * width_], width_, gcd(at));
            for (size_t row = node.begin; row < node.end; ++row)
                packing_.meet(gcd(at), &words_[row * width_]);
            node.least_degree =
                *std::min_element(degrees_.begin() + node.begin, degrees_.begin() + node.end);
            return;
        }
        std::copy_n(gcd(node.low), width_, gcd(at));
        packing_.meet(gcd(at), gcd(node.low + 1));
        node.least_degree = std::min(nodes_[node.low].least_degree, nodes_[node.low + 1].least_degree);
        for (size_t child : {node.low, node.low + 1})
            nodes_[child].gcd_is_new = !std::equal(gcd(at), gcd(at) + width_, gcd(child));
    }

    const Packing& packing_;
    size_t width_;
    std::vector<Node> nodes_;
    std::vector<uint64_t> words_, degrees_, gcds_;
    std::vector<size_t> pending_;
    Pulse pulse_;
};

// Numbers that grow strictly along divisibility: the degrees, or sums of ranks if those overflow.
inline std::vector<uint64_t> degrees_of(MatrixView matrix, const PackedRows& rows) {
    std::vector<uint64_t> degrees(rows.size(), 0);
    uint64_t seen = 0;
    for (size_t row = 0; row < rows.size(); ++row) {
        const int64_t* exponents = matrix[rows.source[row]];
        for (size_t v = 0; v < matrix.columns; ++v) {
            degrees[row] += exponents[v];
            seen |= degrees[row];
        }
    }
    for (size_t row = 0; (seen >> 63) && row < rows.size(); ++row) {
        degrees[row] = 0;
        for (size_t v = 0; v < matrix.columns; ++v) degrees[row] += rows.packing.rank(rows[row], v);
    }
    return degrees;
}

// The indices of the distinct rows, in decreasing lex order of the rows.
inline std::vector<int64_t> sorted_rows(MatrixView matrix) { return PackedRows(matrix).source; }

// The indices of the minimal generators, in decreasing lex order of the rows.
inline std::vector<int64_t> minimal_rows(MatrixView matrix) {
    PackedRows rows(matrix);
    std::vector<uint64_t> degrees = degrees_of(matrix, rows);
    if (std::equal(degrees.begin() + !degrees.empty(), degrees.end(), degrees.begin()))
        return rows.source;
    DivisorTree tree(rows, degrees);
    std::vector<int64_t> minimal;
    for (size_t row = 0; row < rows.size(); ++row)
        if (!tree.has_divisor(rows[row], degrees[row])) minimal.push_back(rows.source[row]);
    return minimal;
}

// Sets answers[k] to whether some row of `matrix` divides row k of `points`.
inline void find_members(MatrixView matrix, MatrixView points, uint8_t* answers) {
    Pulse pulse;
    if (points.rows <= 8) {  // too few to pay for a tree
        for (size_t k = 0; k < points.rows; ++k) {
            answers[k] = false;
            for (size_t row = 0; row < matrix.rows && !answers[k]; ++row)
                answers[k] = std::equal(matrix[row], matrix[row] + matrix.columns, points[k],
                                        std::less_equal<int64_t>());
        }
        return;
    }
    PackedRows rows(matrix);
    DivisorTree tree(rows, std::vector<uint64_t>(rows.size(), 0));
    std::vector<uint64_t> point(rows.packing.words());
    for (size_t k = 0; k < points.rows; ++k) {
        rows.packing.pack(points[k], point.data());
        answers[k] = tree.has_divisor(point.data());
        pulse.tick(points.columns);
    }
}

}  // namespace sagerel
