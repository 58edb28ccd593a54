"""Chapter 8's workbench: read a file, forecast, fill or fit it, and save the result."""

import base64
import contextlib
import io
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from . import plots
from ._app import csv_output, fill_picture
from ._app.trial import METHODS, Trial
from ._app.wording import name_controls
from ._display import images, live, page
from ._files import list_columns, read
from ._forecasting.fill import fill
from ._forecasting.fit import fit
from .plots import Panel
from .sliders import Explorer, Slider

__all__ = ["Trial", "workbench"]

UPLOAD_LIMITS = (
    "Uploads can be up to 200 MB under make lab, but only 10 MB in other Jupyter "
    "servers. Give a larger file's path instead."
)
RECEIVING = (
    "Receiving the file… If this message stays, the file was too large for this "
    "Jupyter server and has not been read: give its path instead."
)
LONGEST_LINK = 20_000_000  # characters; the page holds the whole file in its link


def workbench() -> None:
    """Display controls to upload or name a file, and to forecast, fill or fit it."""
    if page.building():
        plots.say("In JupyterLab, the controls for your own file appear here.")
    else:
        from IPython.display import display

        display(_Workbench().box)


class _Workbench:
    def __init__(self) -> None:
        import ipywidgets as w

        def text(description: str, placeholder: str = "") -> Any:
            return w.Text(
                description=description,
                placeholder=placeholder,
                continuous_update=False,
            )

        self.path = text("or its path", "then Enter")
        self.sources = w.HBox()
        self.renew_upload()
        self.column = w.Dropdown(description="Column")
        self.task = w.ToggleButtons(options=["Forecast", "Fill gaps", "Check the fit"])
        self.options = {
            "date": text("Date column", "such as Year,Month"),
            "where": text("Rows", "such as shop=north"),
            "missing": text("Missing", "such as -1, or none"),
            "dayfirst": w.Dropdown(
                description="Dates",
                options={"detect": None, "day first": True, "month first": False},
            ),
            "decimal": w.Dropdown(
                description="Decimal",
                options={"detect": None, "point": ".", "comma": ","},
            ),
            "encoding": text("Encoding"),
            "sheet": text("Sheet"),
        }
        self.bounds = {"lower": text("Lower", "such as 0"), "upper": text("Upper")}
        self.steps = {
            "freq": text("Average to", "such as 15min or 1D"),
            "max_gap": text("Longest gap", "to fill, such as 12 or 6h"),
        }
        self.message, self.table, self.view = w.HTML(), w.HTML(), w.VBox()
        self.saver = w.Button(description="Save as CSV", disabled=True)
        self.saved = w.HTML()
        self.groups = self.options, self.bounds, self.steps
        self.settings = self.options | self.bounds | self.steps
        self.unclear = w.Accordion(
            [w.VBox(list(each.values())) for each in self.groups],
            titles=["Reading options", "Bounds", "Steps and gaps"],
        )
        self.box = w.VBox(
            [
                self.sources,
                w.HTML(f"<small>{UPLOAD_LIMITS}</small>"),
                self.column,
                self.unclear,
                self.task,
                self.message,
                self.view,
                self.table,
                w.HBox([self.saver, self.saved]),
            ]
        )
        self.source: Callable[[], Any] | None = None
        self.shown: tuple[str, pd.DataFrame]  # what to call the result, and its rows
        self.name, self.quiet = "", False
        self.identity: object = None  # of the file that the settings belong to
        self.stamp: object = None
        self.path.observe(self.take_path, "value")
        # Enter on an unchanged path changes no value, but it does send a message.
        self.path.on_msg(self.take_path_again)
        for control in (
            self.column,
            self.task,
            *self.bounds.values(),
            *self.steps.values(),
        ):
            control.observe(lambda _: self.refresh(), "value")
        for option in self.options.values():
            option.observe(lambda _: self.refresh(relist=True), "value")
        self.saver.on_click(self.save)

    def renew_upload(self) -> None:
        """Put in a fresh button, since one whose upload was dropped stays dead.

        Jupyter drops a large upload without telling the kernel. But the browser
        first clears the button's ``error``, and a link sends that news on its own.
        """
        import ipywidgets as w

        self.upload = w.FileUpload(
            description="Upload a file", error="unused", layout={"width": "12em"}
        )
        self.herald = w.Text(self.upload.error)
        w.jsdlink((self.upload, "error"), (self.herald, "value"))
        self.herald.observe(self.expect_upload, "value")
        self.upload.observe(self.take_upload, "value")
        self.sources.children = self.upload, self.path

    def expect_upload(self, _: object) -> None:
        self.source, self.path.value = None, ""
        self.offer([])
        self.clear(RECEIVING)
        self.renew_upload()

    def take_upload(self, change: Any) -> None:
        if change.new:
            file = change.new[0]

            def reopen() -> io.BytesIO:
                stream = io.BytesIO(file["content"])
                stream.name = file["name"]
                return stream

            self.path.value = ""
            self.take(file["name"], reopen, identity=object())

    def take_path(self, _: object) -> None:
        # "Copy as path" on Windows adds the quotes.
        if path := self.path.value.strip().strip('"'):
            self.stamp = _stamp(path)
            self.take(path, lambda: path, identity=path)

    def take_path_again(self, *_: object) -> None:
        # Enter on a fresh path gets here first, while the value is still the old one.
        if self.stamp is None or self.stamp != _stamp(self.name):
            self.take_path(None)

    def take(self, name: str, source: Callable[[], Any], identity: object) -> None:
        if self.identity not in (None, identity):
            self.offer([])
            self.quiet = True
            for control in self.settings.values():
                control.value = None if hasattr(control, "options") else ""
            self.quiet = False
        self.name, self.source, self.identity = name, source, identity
        self.refresh(relist=True)

    def clear(self, message: str) -> None:
        self.view.children, self.saver.disabled = (), True
        self.table.value = self.saved.value = ""
        self.message.value = message

    def refresh(self, relist: bool = False) -> None:
        if self.source is None or self.quiet:
            return
        self.clear("Reading and testing…")
        options = {
            name: option.value
            for name, option in self.options.items()
            if option.value not in ("", None)
        }
        if "where" in options:
            options["where"] = re.split(r";\s*(?=[^;]*=)", options["where"])
        try:
            if relist:
                self.offer(list_columns(self.source(), **options))
            freq, max_gap = (box.value.strip() or None for box in self.steps.values())
            series = read(
                self.source(), self.column.value, repeats=bool(freq), **options
            )
            bounds = {name: _number(box) for name, box in self.bounds.items()}
            if self.task.value == "Forecast":
                result = self.forecast(series, freq=freq, **bounds)
            elif self.task.value == "Fill gaps":
                result = self.fill(series, freq=freq, max_gap=max_gap, **bounds)
            else:
                result = self.check(series, freq=freq, **bounds)
        except (ValueError, OSError) as error:
            message, named = self.reword(str(error))
            self.message.value = f'<b role="alert">{page.text(message)}</b>'
            for n, group in reversed(list(enumerate(self.groups))):
                if named & group.keys():
                    self.unclear.selected_index = n
            return
        remarks = dict.fromkeys([*series.attrs["remarks"], *result.attrs["remarks"]])
        message = " ".join(self.reword(remark)[0] for remark in remarks)
        self.message.value = f"<b>{page.text(self.name)}:</b> {page.text(message)}"
        self.saver.disabled = False

    def reword(self, message: str) -> tuple[str, set[str]]:
        return name_controls(
            message, {"column": self.column, **self.settings}, self.name
        )

    def offer(self, columns: list[str]) -> None:
        """List the columns, and keep the user's choice if it is among them."""
        self.quiet, chosen = True, self.column.value
        self.column.options = [("(automatic)", None), *((c, c) for c in columns if c)]
        self.column.index = 0
        if chosen in columns:
            self.column.value = chosen
        self.quiet = False

    def forecast(self, series: pd.Series, **settings: Any) -> pd.DataFrame:
        trial = Trial(series, **settings)
        # Judge every horizon now, so that the slider only has to draw.
        horizons = range(1, trial.longest + 1)
        pictures = {h: trial.picture(h) for h in horizons}
        tables = {}
        with contextlib.suppress(ValueError):  # too short to backtest
            tables = {h: _error_table(trial.errors(h)) for h in horizons}

        def draw(horizon: int) -> tuple[Panel | str, ...]:
            self.table.value = tables.get(horizon, "")
            self.shown = "forecast", trial.result.iloc[:horizon]
            return pictures[horizon]

        explorer = Explorer(
            draw,
            {"horizon": Slider("Horizon", horizons, min(7, trial.longest))},
            "Your forecast, and the errors that each method made on your data's past.",
            "A fan chart of the forecast above a plot of errors by steps ahead.",
        )
        self.view.children = (live.widget(explorer),)
        return trial.result

    def fill(self, series: pd.Series, **settings: Any) -> pd.DataFrame:
        result = fill(series, **settings)
        self.shown = "filled", result
        alt = "Measured values as a line, and filled ones inside shaded intervals."
        self.table.value = page.figure(
            images.bitmap(fill_picture.picture(series, result), alt),
            "Your series, with its gaps filled.",
        )
        return result

    def check(self, series: pd.Series, **settings: Any) -> pd.DataFrame:
        model = fit(series, **settings)
        result = model.components.assign(residual=model.residuals.to_numpy())
        result.attrs["remarks"] = model.remarks
        self.shown = "components", result
        alt = "The series' components, their spectrum, and the model's residuals."
        self.table.value = page.figure(
            images.bitmap(plots.diagnostics(model), alt),
            "The model of your series. If it is right, the last two panels show no "
            "pattern, and about 19 points in 20 lie in the shaded range.",
        )
        return result

    def save(self, _: object) -> None:
        stem, result = self.shown
        try:
            path = csv_output.save(result, ".", stem)
            stem, said = path.stem, f"Saved as {path}"
        except OSError as error:
            said = f"Could not save: {error}."
        self.saved.value = f"{_download_link(result, stem)} {page.text(said)}"


def _download_link(result: pd.DataFrame, stem: str) -> str:
    """The kernel's disk may be another computer's, as on Binder."""
    data = base64.b64encode(csv_output.text(result).encode()).decode()
    if len(data) > LONGEST_LINK:
        return "It is too large for a link; download it from Jupyter's file browser."
    return (
        f'<a download="{stem}.csv" href="data:text/csv;base64,{data}" style="color: '
        'var(--jp-content-link-color); text-decoration: underline">Download a copy</a>.'
    )


def _error_table(errors: pd.DataFrame) -> str:
    def cell(error: float) -> str:
        form = ".3f" if 0.1 <= error < 1e12 else "#.3g"
        return "" if math.isnan(error) else format(error, form)

    described = errors.map(cell).assign(**{"In the picture": errors.index.map(METHODS)})
    return page.table(described, "Backtest errors")


def _stamp(path: str) -> object:
    """What changes when a file does."""
    try:
        status = Path(path).stat()
    except (ValueError, OSError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


def _number(box: Any) -> float | None:
    try:
        return float(box.value) if box.value.strip() else None
    except ValueError:
        raise ValueError(
            f"{box.description} must be a number or empty; got {box.value!r}."
        ) from None
