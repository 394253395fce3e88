// Connection in an undirected network: the state is a partition of the frontier, in one integer.
//
// A block is led by its member that leaves the frontier last, so the encoding is unique and never
// needs renumbering. The field of a slot names its leader, or says what kind of leader it is.
#pragma once

#include "frontier_plan.hpp"

namespace sagerel {

template <class KeyType, int BITS>
class PartitionMachine : public PlannedMachine {
  public:
    using Key = KeyType;
    // A leader of a block without a terminal, one with, a failed node, and a follower of slot 0.
    static constexpr unsigned PLAIN = 0, MARKED = 1, DOWN = 2, FOLLOWS = 3, FIELD = (1 << BITS) - 1;
    static constexpr int MAX_SLOTS = std::min<int>(FIELD + 1 - FOLLOWS, 8 * sizeof(Key) / BITS);

    using PlannedMachine::PlannedMachine;

    Key start() const { return 0; }
    double bytes() const { return 0; }

    const std::vector<int64_t>& open(size_t layer) {
        joins_.clear();
        entering_[0] = entering_[1] = 0;
        needs_node_ = completes_ = false;
        for (size_t k = plan_.layer_starts[layer]; k < plan_.layer_starts[layer + 1]; ++k) {
            const Step& step = plan_.steps[k];
            if (step.is_node) {
                open_node(step);
                continue;
            }
            Key leaving = 0;
            for (int end : {0, 1}) leaving |= Key(step.leaves[end]) << BITS * step.slots[end];
            joins_.push_back({unsigned(step.slots[0]), unsigned(step.slots[1]), step.certain,
                              step.all_terminals_met, leaving << (BITS - 1), ~(leaving * FIELD)});
        }
        return lows_;
    }

    Ref step(Key& key, size_t works) const {
        if (needs_node_ && !works) return FAILS;
        if (completes_) return WORKS;
        key |= entering_[works];
        for (const Join& join : joins_) {
            if ((works || join.certain) && merge(key, join)) return WORKS;
            // A leader leaves last, so its block can never grow again.
            if (fields_equal(key, MARKED) & join.leaving) return FAILS;
            key &= join.staying;
        }
        return UNDECIDED;
    }

  private:
    struct Join {
        unsigned tail, head;
        bool certain, all_terminals_met;
        Key leaving, staying;
    };

    static constexpr Key ones() {
        Key result = 0;
        for (int slot = 0; slot < MAX_SLOTS; ++slot) result |= Key(1) << BITS * slot;
        return result;
    }
    static constexpr Key ONES = ones(), HIGH = ONES << (BITS - 1), LOW = HIGH - ONES;

    static unsigned field(Key key, unsigned slot) { return unsigned(key >> BITS * slot) & FIELD; }

    // The high bit of each field that holds `code`.
    static Key fields_equal(Key key, unsigned code) {
        Key difference = key ^ (ONES * code);
        return ~(((difference & LOW) + LOW) | difference) & HIGH;
    }

    void open_node(const Step& step) {
        int shift = BITS * step.slots[0];
        bool is_terminal = plan_.terminal[step.nodes[0]];
        last_step_[step.slots[0]] = plan_.last_step[step.nodes[0]];
        entering_[1] |= Key(is_terminal) << shift;
        entering_[0] |= Key(step.certain ? is_terminal : DOWN) << shift;
        needs_node_ = is_terminal && !step.certain;
        completes_ = plan_.steps.size() == 1;
    }

    // Returns whether all terminals are now in one block.
    bool merge(Key& key, const Join& join) const {
        unsigned tail = field(key, join.tail), head = field(key, join.head);
        if (tail == DOWN || head == DOWN) return false;
        unsigned a = tail >= FOLLOWS ? tail - FOLLOWS : join.tail, b = head >= FOLLOWS ? head - FOLLOWS : join.head;
        if (a == b) return false;
        unsigned leader = last_step_[a] > last_step_[b] ? a : b, follower = a ^ b ^ leader;
        unsigned mark = field(key, follower);
        key ^= (fields_equal(key, follower + FOLLOWS) >> (BITS - 1)) * ((follower + FOLLOWS) ^ (leader + FOLLOWS));
        key ^= Key(mark ^ (leader + FOLLOWS)) << BITS * follower;
        key |= Key(mark) << BITS * leader;
        if (!join.all_terminals_met) return false;
        Key marked = fields_equal(key, MARKED);
        return !(marked & (marked - 1));
    }

    std::vector<Join> joins_;
    size_t last_step_[MAX_SLOTS] = {};
    Key entering_[2] = {};    // the fields of the new nodes, if the component fails and if it works
    bool needs_node_ = false;  // the component is a terminal
    bool completes_ = false;   // and the only node
};

}  // namespace sagerel
