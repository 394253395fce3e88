// The states that lie above some minimal vector in which a given component takes part.
#pragma once

#include "diagram_minimal.hpp"
#include "diagram_store.hpp"

namespace sagerel {

class Involvement {
  public:
    explicit Involvement(const FlatDiagram& diagram)
        : minimal_(MinimalVectorFinder::of(diagram)), store_(diagram.order),
          above_any_(std::max<size_t>(minimal_.nodes.size(), 2), FAILS) {
        above_any_[WORKS] = WORKS;
        for (Ref set = 2; set < minimal_.nodes.size(); ++set) above_any_[set] = join(set, above_any_);
    }

    // Of the minimal vectors, takes those with least <= x[component] <= greatest, for least > 0.
    FlatDiagram above(int64_t component, int64_t least, int64_t greatest) {
        if (store_.size() > clear_at_) {
            store_.keep_only(above_any_);
            clear_at_ = std::max(clear_at_, 4 * store_.size());
        }
        std::vector<Ref> above(above_any_.size(), FAILS);
        for (Ref set = 2; set < minimal_.nodes.size(); ++set) {
            const Node& node = minimal_.nodes[set];
            int64_t state = minimal_.state(set);
            if (minimal_.component(set) != component)
                above[set] = join(set, above);
            else if (least <= state && state <= greatest)
                above[set] = join(set, above[node.low], above_any_[node.high]);
            else
                above[set] = above[node.low];
        }
        pulse_.tick(above.size());
        return store_.freeze(above[minimal_.root]);
    }

  private:
    Ref join(Ref set, const std::vector<Ref>& known) {
        return join(set, known[minimal_.nodes[set].low], known[minimal_.nodes[set].high]);
    }

    // `without`, or else `with` and the test of `set`.
    Ref join(Ref set, Ref without, Ref with) {
        if (with == FAILS) return without;
        Ref test = store_.at_least_state(minimal_.component(set), minimal_.state(set));
        return store_.if_then_else(test, store_.either(with, without), without);
    }

    VectorSet minimal_;
    NodeStore store_;
    std::vector<Ref> above_any_;
    size_t clear_at_ = 1 << 16;
    Pulse pulse_;
};

}  // namespace sagerel
