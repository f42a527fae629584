"""Progress reports, for a function or a bar."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from . import _abi
from ._arguments import require

STAGES = {0: "probing", 1: "decoding", 2: "verifying"}
INTERVAL = 0.1  # seconds between two reports of one stage
STUB_WIDTH = "20px"  # of the widget that tqdm shows in a notebook while there is no total


class Progress(NamedTuple):
    """What a progress function is given. Stages can recur.

    >>> reports = []
    >>> f = lc.interpolate(lambda point, m: (point[0] + 1) ** 9, progress=reports.append)
    >>> reports[0].stage
    'probing'
    """

    stage: str
    """Either "probing", "decoding" or "verifying"."""
    done: int
    """Probes while probing, and otherwise terms."""
    total: int | None
    """An estimate of where `done` will end, if there is one."""


class Reporter:
    """Passes on a job's reports, at a pace that a person can follow."""

    def __init__(self, progress: bool | Callable[[Progress], object], first_stage: str) -> None:
        self.first_stage = first_stage
        self.bar: Any = None
        self.last: Progress | None = None
        self.due = -math.inf
        self.succeeded = False
        if callable(progress):
            self.function = progress
        else:
            self.tqdm = require("tqdm.auto", "tqdm", "progress=True").tqdm
            self.function = self.draw

    def update(self, raw: _abi.Progress, *, final: bool) -> None:
        self.succeeded = final
        has_reported = raw.stage or raw.done  # before that, all is zero
        stage = STAGES.get(raw.stage, "working") if has_reported else self.first_stage
        report = Progress(stage, raw.done, raw.total or None)
        new_stage = self.last is None or report.stage != self.last.stage
        last_word = final and report != self.last
        if new_stage or last_word or time.monotonic() >= self.due:
            self.function(report)
            self.last = report
            self.due = time.monotonic() + INTERVAL
        if final and self.bar is not None:
            # A total is an estimate, and a notebook shows a bar that ends short of it as a failure.
            self.draw(report._replace(total=report.done))

    def draw(self, report: Progress) -> None:
        if self.bar is None:
            self.bar = self.tqdm(desc=report.stage, mininterval=0, miniters=0)
        self.bar.set_description_str(report.stage, refresh=False)
        self.bar.unit = " probes" if report.stage == "probing" else " terms"
        self.bar.total = report.total and max(report.total, report.done)
        if self.last is None or report.stage != self.last.stage:
            self.bar.n = self.bar.last_print_n = report.done  # a jump that is no rate
        if hasattr(self.bar, "container"):
            self.fit_widget(report)
        self.bar.update(report.done - self.bar.n)

    def fit_widget(self, report: Progress) -> None:
        """In a notebook, tqdm sets the widget's scale only when it is made. Ours moves."""
        _, widget, _ = self.bar.container.children
        widget.max = self.bar.total or max(1, report.done)
        widget.bar_style = "" if self.bar.total else "info"
        widget.layout.width = None if self.bar.total else STUB_WIDTH

    def close(self) -> None:
        if self.bar is None:
            return
        self.bar.close()
        if hasattr(self.bar, "container"):
            self.show_outcome()

    def show_outcome(self) -> None:
        """tqdm judges the outcome by the count, which says nothing while there is no total."""
        _, widget, _ = self.bar.container.children
        widget.bar_style = "success" if self.succeeded else "danger"
        if self.succeeded:
            widget.value = widget.max
            widget.layout.width = None
