"""What is saved or sent has a version, and what earlier releases saved still loads."""

import json
import pickle
import zlib
from concurrent.futures import Executor, Future
from pathlib import Path

import pytest
import tdtsp
from conftest import without_new_keys
from tdtsp import InputError

RELEASED = pickle.loads((Path(__file__).parent / "data" / "released-0.1.0.pickle").read_bytes())
LATER = "later release of tdtsp, in version 2 .* upgrade tdtsp"


@pytest.mark.parametrize("name", RELEASED)
def test_what_the_first_release_pickled_still_loads(name):
    pickled, answer, instance = RELEASED[name]
    result = pickle.loads(pickled)
    assert without_new_keys(result.to_dict(), answer) == answer
    assert json.loads(result.instance.to_json()) == json.loads(instance)
    assert bool(result.parts) == (name == "split")
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    if result.status == "optimal":
        assert tdtsp.solve(result.instance).value == result.value


def test_an_instance_of_a_later_version_is_refused_whatever_its_fields():
    pickled = pickle.dumps(tdtsp.generate("d2", 3))
    with pytest.raises(InputError, match=LATER):
        pickle.loads(pickled.replace(b'"version":1,"warnings":[]', b'"version":2,"warnings":17'))


def test_a_result_of_a_later_version_is_refused():
    pickled = pickle.dumps(tdtsp.solve(tdtsp.generate("d2", 3)))
    with pytest.raises(InputError, match=LATER):
        pickle.loads(pickled.replace(b'"version":1,"method"', b'"version":2,"method"'))


class LaterWorker(Executor):
    def submit(self, function, /, *arguments):
        future = Future()
        form, index, _, states = function(*arguments).split(b"\n", 3)
        index = index.replace(b'"build":"', b'"build":"later')
        future.set_result(b"\n".join([form, index, b"%08x" % zlib.crc32(index), states]))
        return future


def test_the_proof_of_a_worker_with_a_later_version_does_not_count():
    result = tdtsp.solve(tdtsp.generate("city", 9), executor=LaterWorker(), workers=1, parts=2, warm_up=0)
    assert result.status != "optimal"
    assert (result.stopped, result.parts[0].stopped) == ("worker-failure", "worker-failure")
    assert "another build" in result.parts[0].error
