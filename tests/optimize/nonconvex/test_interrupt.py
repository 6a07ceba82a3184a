import os
import signal

import pyscipopt
import pytest

import engine
from engine.optimize.nonconvex import scip
from tests.optimize.cases import build, network_frames


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_stops_a_search(monkeypatch):
    models = []

    class Interrupted(pyscipopt.Model):
        def optimizeNogil(self):
            models.append(self)
            first_node = [pyscipopt.SCIP_EVENTTYPE.NODEFOCUSED]
            self.attachEventHandlerCallback(lambda *_: os.kill(os.getpid(), signal.SIGINT), first_node)
            super().optimize()  # a Python handler needs the GIL

    monkeypatch.setattr(scip, "Model", Interrupted)
    prop = build(network_frames(1, cross=(-0.25, 0.25), size=20, lopsided=True))
    with pytest.raises(KeyboardInterrupt):
        engine.solve(prop)
    assert [model.getStatus() for model in models] == ["userinterrupt"]
