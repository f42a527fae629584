"""The progress bar as Jupyter shows it: a real widget, without a browser."""

import pytest
import tqdm.auto
import tqdm.notebook
from boxes import POWER, power

import lacunary as lc
from lacunary import _abi
from lacunary._progress import Reporter


@pytest.fixture
def shown(monkeypatch):
    """The widgets of the bars that have been made."""
    widgets = []

    def bar(**options):
        made = tqdm.notebook.tqdm(display=False, **options)
        widgets.append(made.container.children[1])
        return made

    monkeypatch.setattr(tqdm.auto, "tqdm", bar)
    return widgets


def test_the_widget_follows_a_total_that_moves(shown, monkeypatch):
    monkeypatch.setattr("lacunary._progress.INTERVAL", 0)
    reporter = Reporter(True, "probing")
    for stage, done, total, share in [
        (0, 10, 0, None),
        (0, 20, 80, 1 / 4),
        (0, 100, 800, 1 / 8),
        (0, 110, 220, 1 / 2),
        (0, 300, 220, 1),
        (1, 5, 50, 1 / 10),
        (2, 50, 0, None),
        (0, 400, 1600, 1 / 4),
    ]:
        reporter.update(_abi.Progress(stage=stage, done=done, total=total), final=False)
        (widget,) = shown
        if share is None:
            assert (widget.bar_style, widget.layout.width) == ("info", "20px")
        else:
            assert widget.value / widget.max == share
            assert (widget.bar_style, widget.layout.width) == ("", None)
    reporter.close()


def test_a_call_that_needs_less_than_its_estimate_ends_as_a_success(shown):
    assert lc.interpolate(power, 2, terms=100_000, progress=True).to_dict() == POWER
    (widget,) = shown
    assert widget.bar_style == "success"
    assert widget.value == widget.max


def test_a_call_that_reports_nothing_ends_with_a_full_bar(shown):
    reporter = Reporter(True, "decoding")
    reporter.update(_abi.Progress(), final=True)
    reporter.close()
    (widget,) = shown
    assert (widget.bar_style, widget.value, widget.layout.width) == ("success", widget.max, None)


def test_a_call_that_fails_before_it_has_a_total_ends_as_a_failure(shown):
    reporter = Reporter(True, "probing")
    reporter.update(_abi.Progress(done=10), final=False)
    reporter.close()
    (widget,) = shown
    assert widget.bar_style == "danger"
