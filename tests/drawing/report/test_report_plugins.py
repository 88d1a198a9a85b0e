import pytest

import hepta_kit as hk
from hepta_kit.formats import exporting, report_folder


@pytest.mark.parametrize("module", [exporting, report_folder])
def test_a_report_is_checked_with_the_plugins_that_write_it(monkeypatch, module):
    plugins = hk.Plugins.installed()
    checked_with = []

    def check(rules, plugins=None):
        checked_with.append(plugins)
        return hk.check(rules, plugins=plugins)

    monkeypatch.setattr(module, "check", check)
    life = hk.load_rules("life")
    if module is exporting:
        hk.export("html", life, plugins=plugins)
    else:
        hk.write_report(life, "out", plugins=plugins)
    assert checked_with == [plugins]
