import gc
import pkgutil
import re
from importlib import import_module

import sonomix
from sonomix._patterns import LazyPattern, regex


def test_every_pattern_compiles_though_none_does_on_import():
    for module in pkgutil.walk_packages(sonomix.__path__, "sonomix."):
        import_module(module.name)
    patterns = [each for each in gc.get_objects() if type(each) is LazyPattern]
    assert len(patterns) > 150
    assert all(each.groups >= 0 for each in patterns)


def test_a_pattern_keeps_its_flags():
    assert regex("kelvin", re.IGNORECASE).sub("K", "298 Kelvin") == "298 K"
