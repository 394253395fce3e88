"""Stability and Janet bases straight from their definitions, on sets of vectors."""

from itertools import permutations, product


def box(caps):
    return list(product(*(range(cap + 1) for cap in caps)))


def above(vector, generators):
    return any(all(a >= b for a, b in zip(vector, row, strict=True)) for row in generators)


def minimal(vectors):
    vectors = set(vectors)
    return {u for u in vectors if not above(u, vectors - {u})}


def moved(vector, degraded, improved):
    return tuple(a - (i == degraded) + (i == improved) for i, a in enumerate(vector))


def moves(vector, kind, order, caps):
    """Return the pairs (degraded, improved) that this kind of stability allows on the vector."""
    working = [i for i in order if vector[i]]
    return [
        (i, j)
        for i in (working[-1:] if kind == "stable" else working)
        for j in (order if kind == "full" else order[: order.index(i)])
        if j != i and (caps is None or vector[j] < caps[j])
    ]


def is_stable(members, kind, order, caps):
    """Try every move on every member, minimal or not."""
    return all(moved(u, i, j) in members for u in members for i, j in moves(u, kind, order, caps))


def stable_orders(levels, kind, caps):
    orders = permutations(range(len(caps)))
    return [o for o in orders if all(is_stable(members, kind, o, caps) for members in levels)]


def closure(members, kind, order, caps):
    """Return the least set of the box that holds the members and is closed upward and by moves."""
    closed, pending = set(members), list(members)
    while pending:
        u = pending.pop()
        reached = {moved(u, i, j) for i, j in moves(u, kind, order, caps)}
        reached |= {moved(u, None, j) for j in order if u[j] < caps[j]}
        pending += reached - closed
        closed |= reached
    return closed


def random_generators(rng, caps, most=4):
    return [tuple(rng.randint(0, cap) for cap in caps) for _ in range(rng.randint(1, most))]


def nearly_stable_members(rng, caps):
    """Return an upward closed set of the box, which often is stable under some order."""
    generators = random_generators(rng, caps, most=3)
    members = {u for u in box(caps) if above(u, generators)}
    if rng.random() < 0.7:
        order = tuple(rng.sample(range(len(caps)), len(caps)))
        members = closure(members, rng.choice(["stable", "stable", "strong", "full"]), order, caps)
    if rng.random() < 0.3 and len(members) > 1:
        members.remove(rng.choice(sorted(minimal(members))))
    return members


def janet_multiplicative(u, basis):
    return tuple(u[i] == max(v[i] for v in basis if v[:i] == u[:i]) for i in range(len(u)))


def in_cone(vector, u, multiplicative):
    return all(a >= b if m else a == b for a, b, m in zip(vector, u, multiplicative, strict=True))


def janet_completion(generators):
    """Add the least prolongation that lies in no cone until there is none (Gerdt and Blinkov)."""
    basis = minimal(generators)
    while True:
        cones = {u: janet_multiplicative(u, basis) for u in basis}
        prolongations = {
            moved(u, None, i) for u, flags in cones.items() for i in range(len(u)) if not flags[i]
        }
        missing = [v for v in prolongations if not any(in_cone(v, *c) for c in cones.items())]
        if not missing:
            return cones
        basis.add(min(missing, key=lambda v: (sum(v), v)))
