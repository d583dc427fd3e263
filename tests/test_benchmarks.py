import numpy as np
import pytest

import pdca
from benchmarks.contenders import OTHERS, engine
from pdca.replication import PAYOFFS


@pytest.mark.parametrize("name", OTHERS)
def test_the_contenders_play_the_same_game(name):
    game, start = pdca.Game(PAYOFFS["B"]), pdca.random_lattice((14, 17), 0.9, 1)
    np.testing.assert_equal(OTHERS[name](game, start, 12), engine(game, start, 12))
