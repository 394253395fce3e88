// The order in which a frontier search meets the nodes, found by beam search.
//
// The frontier is the set of placed nodes that still have an edge to an unplaced one. The work of
// the search grows exponentially with it, so wider beams are tried for as long as they cost little
// beside the work that the best order so far promises.
#pragma once

#include <cmath>

#include "frontier_graph.hpp"

namespace sagerel {

constexpr int MAX_FRONTIER = 24;

class NodeOrder {
  public:
    // The edges must form one connected graph that has all the terminals. `base` is about the
    // factor by which one more node in the frontier multiplies the states.
    NodeOrder(const Network& network, double base)
        : network_(network), terminal_(network.terminal_flags()), starts_(1), tally_(network.node_count) {
        Incidence incidence(network);
        std::vector<int> seen_from(network.node_count, NONE);
        for (int node = 0; node < network.node_count; ++node) {
            for (int e : incidence.at(node)) {
                int other = network.edges[e].other(node);
                if (seen_from[other] != node) neighbours_.push_back(other);
                seen_from[other] = node;
            }
            starts_.push_back(int(neighbours_.size()));
            if (degree(node) || terminal_[node]) nodes_.push_back(node);
        }
        // Blocks that hold a terminal differ from the others, unless every node is a terminal.
        bool marks = network.terminals.size() < nodes_.size();
        for (int size = 0; size <= MAX_FRONTIER; ++size) {
            double plain = size ? states_[0][size - 1] * std::min(base, 1 + 0.3 * (base - 1) * (size - 1)) : 1;
            for (int seen = 0; seen <= MAX_MARKS; ++seen) {
                states_[seen][size] = plain;
                if (marks) plain *= 1 + 0.35 * size / (seen + 1);
            }
        }
    }

    // Empty if no order was found that keeps the frontier within MAX_FRONTIER.
    std::vector<int> find() {
        Explorer explorer(network_);
        explorer.explore({network_.terminals[0]}, [](int, int) { return true; });
        int remote = explorer.visited.back();
        try_beam({remote}, 1);
        for (size_t width = 2; 2 * work_ < std::min(best_cost_ * WORK_PER_STATE, MAX_WORK); width *= 3) {
            // The last node of a good order lies at a far end of the graph.
            try_beam({best_.empty() ? remote : best_.back()}, width);
            if (width > 2) try_beam(nodes_, width);
            if (width > MAX_BEAM || width * nodes_.size() > MAX_HISTORY) break;
        }
        return best_;
    }

  private:
    static constexpr int MAX_MARKS = 4;
    static constexpr size_t MAX_BEAM = 2000, MAX_HISTORY = 1 << 22;
    static constexpr double WORK_PER_STATE = 0.5, MAX_WORK = 4e7;

    struct Crossing {
        int inside, outside;
    };

    // A set of placed nodes, known by the edges that leave it.
    struct Partial {
        double rank, cost;
        uint64_t hash;
        int parent, node;  // it extends this member of the previous beam by this node
        int frontier, terminals;
        size_t begin, end;  // its crossings
    };

    struct Tally {
        int open = 0;    // for a placed node, its unplaced neighbours
        int links = 0;   // for an unplaced node, its placed neighbours,
        int closes = 0;  // and those of them that have no other unplaced one
    };

    int degree(int node) const { return starts_[node + 1] - starts_[node]; }

    void try_beam(const std::vector<int>& first_nodes, size_t width) {
        std::vector<std::pair<int, int>> history;  // (parent, node) of every member of every beam
        beam_.assign(1, Partial{});
        candidates_.clear();
        for (int node : first_nodes) propose(0, node);
        size_t previous = 0;
        for (size_t placed = 0;;) {
            select(width);
            if (beam_.empty()) return;
            size_t offset = history.size();
            for (const Partial& member : beam_) history.emplace_back(int(previous) + member.parent, member.node);
            previous = offset;
            if (++placed == nodes_.size()) break;
            candidates_.clear();
            for (size_t member = 0; member < beam_.size(); ++member) extend(int(member));
        }
        best_cost_ = beam_[0].cost;
        best_.resize(nodes_.size());
        for (size_t place = nodes_.size(), entry = previous; place-- > 0; entry = history[entry].first)
            best_[place] = history[entry].second;
    }

    void extend(int member) {
        const Crossing *begin = crossings_.data() + beam_[member].begin, *end = crossings_.data() + beam_[member].end;
        outside_.clear();
        for (const Crossing* c = begin; c != end; ++c) {
            ++tally_[c->inside].open;
            if (tally_[c->outside].links++ == 0) outside_.push_back(c->outside);
        }
        for (const Crossing* c = begin; c != end; ++c) tally_[c->outside].closes += tally_[c->inside].open == 1;
        // It never pays to postpone a node whose neighbours are all placed.
        auto enclosed = std::find_if(outside_.begin(), outside_.end(), [&](int v) { return tally_[v].links == degree(v); });
        if (enclosed != outside_.end()) propose(member, *enclosed);
        else for (int node : outside_) propose(member, node);
        for (const Crossing* c = begin; c != end; ++c) tally_[c->inside] = tally_[c->outside] = Tally();
        work_ += 4 + (end - begin);
        pulse_.tick(end - begin);
    }

    void propose(int member, int node) {
        const Partial& from = beam_[member];
        int links = tally_[node].links, onward = degree(node) - links;
        int frontier = from.frontier - tally_[node].closes + (onward > 0);
        if (frontier > MAX_FRONTIER) return;
        int terminals = std::min(MAX_MARKS, from.terminals + terminal_[node]);
        const double* states = states_[terminals];
        double cost = from.cost + links * states[std::max(frontier, from.frontier)];
        if (cost >= best_cost_) return;
        // Every edge that leaves the set is yet to be paid for, at about the present price.
        double rank = cost + 2 * states[frontier] * (double(from.end - from.begin) - links + onward);
        candidates_.push_back({rank, cost, from.hash ^ mix(node + 1), member, node, frontier, terminals, from.begin, from.end});
    }

    // Makes the best candidates with distinct sets the new beam.
    void select(size_t width) {
        auto better = [](const Partial& a, const Partial& b) { return a.rank != b.rank ? a.rank < b.rank : a.hash < b.hash; };
        size_t considered = std::min(candidates_.size(), 3 * width - 2), slots = 4;
        std::partial_sort(candidates_.begin(), candidates_.begin() + considered, candidates_.end(), better);
        while (slots < 4 * width) slots *= 2;
        taken_.assign(slots, 0);
        beam_.clear();
        next_crossings_.clear();
        for (size_t k = 0; k < considered && beam_.size() < width; ++k) {
            size_t slot = candidates_[k].hash & (slots - 1);
            while (taken_[slot] && taken_[slot] != candidates_[k].hash) slot = (slot + 1) & (slots - 1);
            if (taken_[slot]) continue;
            taken_[slot] = candidates_[k].hash;
            beam_.push_back(candidates_[k]);
            write_crossings(beam_.back());
        }
        crossings_.swap(next_crossings_);
        work_ += 2 * candidates_.size();
    }

    void write_crossings(Partial& partial) {
        size_t begin = next_crossings_.size();
        for (size_t c = partial.begin; c < partial.end; ++c) {
            if (crossings_[c].outside == partial.node) tally_[crossings_[c].inside].open = 1;
            else next_crossings_.push_back(crossings_[c]);
        }
        for (int k = starts_[partial.node]; k < starts_[partial.node + 1]; ++k) {
            if (!tally_[neighbours_[k]].open) next_crossings_.push_back({partial.node, neighbours_[k]});
            tally_[neighbours_[k]].open = 0;
        }
        partial.begin = begin;
        partial.end = next_crossings_.size();
    }

    const Network& network_;
    std::vector<char> terminal_;
    std::vector<int> starts_, neighbours_, nodes_, outside_, best_;
    std::vector<Tally> tally_;
    std::vector<Partial> beam_, candidates_;
    std::vector<Crossing> crossings_, next_crossings_;
    std::vector<uint64_t> taken_;
    double states_[MAX_MARKS + 1][MAX_FRONTIER + 1];  // expected, by terminals placed and frontier
    double best_cost_ = INFINITY, work_ = 0;
    Pulse pulse_;
};

}  // namespace sagerel
