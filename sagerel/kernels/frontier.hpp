// The frontier search (Sekine, Imai and Tani 1995): from a network to its diagram or probability.
#pragma once

#include "frontier_directed.hpp"
#include "frontier_flow.hpp"
#include "frontier_partitions.hpp"
#include "frontier_reductions.hpp"

namespace sagerel {

// About how many times the states multiply with each node of the frontier.
constexpr double PARTITION_BASE = 3.2, REACH_BASE = 5, FLOW_BASE = 8;

// The network has no irrelevant edges.
inline Answer search_relevant(const Network& network, const Request& request) {
    if (network.terminals.size() == 1 && network.first_node_component == NONE) return constant_answer(true, request);
    FrontierPlan plan(network, network.directed ? REACH_BASE : PARTITION_BASE);
    if (network.directed) return search(ReachMachine(plan, network), request);
    using Narrow = PartitionMachine<uint64_t, 4>;
    if (plan.slot_count <= Narrow::MAX_SLOTS) return search(Narrow(plan), request);
    static_assert(PartitionMachine<Wide, 5>::MAX_SLOTS > MAX_FRONTIER);
    return search(PartitionMachine<Wide, 5>(plan), request);
}

inline Answer search_connection(Network network, Request request) {
    if (network.terminals.empty()) return constant_answer(true, request);
    if (!drop_irrelevant_edges(network)) return constant_answer(false, request);
    if (!request.weights || network.directed || network.first_node_component != NONE)
        return search_relevant(network, request);
    Reduction reduction(network, request.weights);
    if (!reduction.weights.empty()) request.weights = reduction.weights.data();
    Answer answer = search_relevant(reduction.network, request);
    long double total = reduction.lost + reduction.scale;
    answer.works = double(reduction.scale * answer.works / total);
    answer.fails = double((reduction.lost + reduction.scale * answer.fails) / total);
    return answer;
}

// The source and the sink differ.
inline Answer search_flow(Network network, const std::vector<int64_t>& capacities, int64_t demand, const Request& request) {
    if (!drop_irrelevant_edges(network)) return constant_answer(false, request);
    if (demand > INT32_MAX) throw TooLarge("the level of a flow must be below 2^31; use larger units");
    FrontierPlan plan(network, FLOW_BASE);
    return search(FlowMachine(plan, network, capacities.data(), uint32_t(demand)), request);
}

}  // namespace sagerel
