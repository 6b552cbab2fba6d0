"""Distances and a free start, from arrays to pickles and split proofs."""

import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import tdtsp

NAMES = list("abcdefg")
SECONDS = np.random.default_rng(3).integers(60, 900, (7, 7))
KILOMETRES = np.random.default_rng(4).integers(100, 999, (7, 7)) / 100
LABELLED = pd.DataFrame(KILOMETRES, NAMES, NAMES).iloc[::-1]

MAKERS = [
    lambda **more: tdtsp.from_array(SECONDS, stops=NAMES, unit="s", **more),
    lambda **more: tdtsp.from_profile(SECONDS, [0, 9], [1, 1], stops=NAMES, unit="s", **more),
    lambda **more: tdtsp.from_function(lambda a, b, _: SECONDS[a, b], NAMES, [0], unit="s", **more),
]


def least(matrix, orders):
    return min(sum(matrix[leg] for leg in itertools.pairwise(order)) for order in orders)


ROUND_TRIPS = [(0, *order, 0) for order in itertools.permutations(range(1, 7))]
PATHS = list(itertools.permutations(range(7)))


@pytest.mark.parametrize("make", MAKERS)
def test_distances_are_matched_by_name_and_minimised(make):
    instance = make(distance=LABELLED, distance_unit="km", objective="distance")
    result = pickle.loads(pickle.dumps(tdtsp.solve(instance)))
    assert result.value == pytest.approx(least(KILOMETRES, ROUND_TRIPS))
    driven = [KILOMETRES[leg] for leg in itertools.pairwise(result.tour)]
    assert [visit["distance"] for visit in result.schedule] == [0, *driven] == result.to_pandas().distance.tolist()
    assert '"km"' in result.instance.to_json()


@pytest.mark.parametrize("make", MAKERS)
def test_a_tour_may_start_anywhere_once_it_has_an_end(make):
    with pytest.raises(tdtsp.InputError, match="--end is the keyword end"):
        make(start="anywhere")
    instance = pickle.loads(pickle.dumps(make(start="anywhere", end="anywhere")))
    assert (instance.start, instance.end, instance.stop_names) == ("anywhere", "anywhere", NAMES)
    result = pickle.loads(pickle.dumps(tdtsp.solve(instance)))
    assert (result.value, sorted(result.tour)) == (least(SECONDS, PATHS), list(range(7)))
    assert pickle.loads(pickle.dumps(tdtsp.evaluate(instance, result.names))).value == result.value


@pytest.mark.parametrize(("ends", "orders"), [({}, ROUND_TRIPS), ({"start": "anywhere", "end": "anywhere"}, PATHS)])
def test_a_split_proof_keeps_the_distances_and_the_start(ends, orders):
    instance, seen = MAKERS[0](distance=KILOMETRES, objective="distance", **ends), []
    with ThreadPoolExecutor(2) as pool:
        result = tdtsp.solve(instance, executor=pool, parts=9, warm_up=0, progress=seen.append)
    assert (result.status, bool(result.parts)) == ("optimal", True)
    assert result.value == seen[-1].value == pytest.approx(least(KILOMETRES, orders))
    assert sum(visit["distance"] for visit in result.schedule) == pytest.approx(result.value)
