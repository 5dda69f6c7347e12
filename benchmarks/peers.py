"""The same scheduling model in two general solvers, built as well as we know how."""

import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np
from harness import peak_gib, timed


def _arrays(data: dict) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    values, probs, weights = (
        np.array([i[k] for i in data["items"]]) for k in ("values", "probs", "weight")
    )
    return np.column_stack([values, (values * probs).sum(axis=1)]), probs, weights


def _discrete_dp(data: dict) -> tuple[object, np.ndarray]:
    """Each period a state waits or probes one job, so the horizon is the budget."""
    from quantecon.markov import DiscreteDP
    from scipy.sparse import csr_matrix

    lengths, probs, weights = _arrays(data)
    n = len(weights)
    strides, states = 3 ** np.arange(n), np.arange(3**n)
    digits = [(states // stride % 3).astype(np.int8) for stride in strides]
    cost = sum(weights[i] * lengths[i][digits[i]] for i in range(n))
    for i, j in combinations(range(n), 2):
        pair = np.minimum.outer(weights[j] * lengths[i], weights[i] * lengths[j])
        cost += pair.ravel()[3 * digits[i] + digits[j]]
    allowed = np.column_stack([np.ones(3**n, bool), *(digit == 2 for digit in digits)])
    state, action = np.nonzero(allowed)
    steps = np.append(0, strides)[action]
    targets = np.column_stack([state - 2 * steps, state - steps]).ravel()
    chances = np.vstack([[1.0, 0.0], probs])[action].ravel()
    moves = csr_matrix((chances, targets, 2 * np.arange(len(state) + 1)), (len(state), 3**n))
    moves.eliminate_zeros()
    return DiscreteDP(np.zeros(len(state)), moves, 1.0, state, action), -cost


def quantecon(data: dict, budget: int) -> dict[str, float]:
    import warnings

    from quantecon.markov import backward_induction

    warnings.simplefilter("ignore")  # It warns that β = 1 rules out infinite horizons.
    small, stop = _discrete_dp({"items": data["items"][:4]})
    backward_induction(small, 2, stop)
    build, (model, stop) = timed(lambda: _discrete_dp(data))
    solve, (values, _) = timed(lambda: backward_induction(model, budget, stop))
    return {"build": build, "solve": solve, "value": -values[0, -1], "gib": peak_gib()}


def _prism(data: dict, budget: int) -> str:
    lengths, probs, weights = (array.tolist() for array in _arrays(data))
    jobs = range(len(weights))
    used = "+".join(f"(d{i}<2?1:0)" for i in jobs)
    cost = [f"{weights[i]!r}*x{i}" for i in jobs]
    cost += [f"min({weights[j]!r}*x{i},{weights[i]!r}*x{j})" for i, j in combinations(jobs, 2)]
    return "\n".join(
        [
            "mdp",
            *(
                f"formula x{i} = d{i}=0?{a!r}:(d{i}=1?{b!r}:{c!r});"
                for i, (a, b, c) in enumerate(lengths)
            ),
            "module jobs",
            "done : bool init false;",
            *(f"d{i} : [0..2] init 2;" for i in jobs),
            *(
                f"[] !done & d{i}=2 & {used}<{budget} -> {p!r}:(d{i}'=0) + 1-{p!r}:(d{i}'=1);"
                for i, (p, _) in enumerate(probs)
            ),
            "[stop] !done -> (done'=true)" + "".join(f" & (d{i}'=0)" for i in jobs) + ";",
            "[] done -> true;",
            "endmodule",
            f"rewards [stop] true : {'+'.join(cost)}; endrewards",
        ]
    )


def storm(data: dict, budget: int) -> dict[str, float]:
    import stormpy

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "jobs.prism")
        file.write_text(_prism(data, budget))
        program = stormpy.parse_prism_program(str(file))
    query = stormpy.parse_properties("Rmin=? [F done]", program)
    build, model = timed(lambda: stormpy.build_model(program, query))
    solve, result = timed(lambda: stormpy.model_checking(model, query[0], only_initial_states=True))
    value = result.get_value(model.initial_states[0])
    return {"build": build, "solve": solve, "value": value, "gib": peak_gib()}
