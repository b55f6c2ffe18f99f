"""A page's controls: presets, the main few, those of the open view, and the folds."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from panel.viewable import Viewable

from lumichain.app.core import fields
from lumichain.app.core.setups import Setup
from lumichain.app.jobs.live import Live
from lumichain.app.ui.browser_io import BrowserIO
from lumichain.app.ui.components import Control, Fold, button, column, row
from lumichain.app.ui.controls import FieldControl
from lumichain.app.ui.materials.control import MaterialControl

_RULE = {"border-top": "1px solid rgb(128 128 128 / 35%)", "padding": "4px 0"}


class Sidebar:
    """Controls are built when they first come into view, which keeps a visitor's arrival cheap."""

    def __init__(self, live: Live, browser_io: BrowserIO) -> None:
        self._live, self._browser_io = live, browser_io
        self._controls: list[tuple[fields.Field[Any], FieldControl | MaterialControl]] = []
        self._for_views: dict[str, Viewable] = {}
        self._synced: Setup | None = None
        page = live.setup.page
        groups: dict[str | None, list[str]] = {title: [] for title in page.first_folds}
        for name, field in page.state.fields().items():
            groups.setdefault(field.group, []).append(name)

        options = [("", "Choose a study…"), *((p.key, p.title, p.group) for p in page.presets)]
        tip = "Ready-made studies: each sets the controls, opens a view and says what to look for."
        self._presets = Control("choice", "Presets", tip, self._open, "", {"options": options, "bare": True})
        shortcuts = [button(p.button, p.title, partial(self._open, p.key)) for p in page.presets if p.button]
        main = groups.pop(fields.MAIN, [])
        flags = [name for name in main if isinstance(page.state.field(name), fields.Flag)]
        actions = [self._action(action.key) for action in page.actions if not action.views]
        self._view_box = column(styles=_RULE)
        self._folds = [
            (names, Fold(title, partial(self._build, names))) for title, names in groups.items() if title
        ]
        self.layout = column(
            self._presets,
            row(*shortcuts, margin=(0, 0, 4, 0)),
            *self._build([name for name in main if name not in flags]),
            row(*actions, *self._build(flags), margin=(0, 0, 4, 0)),
            self._view_box,
            *(fold for _, fold in self._folds),
        )

    def sync(self) -> None:
        setup, before = self._live.setup, self._synced
        self._presets.put(self._live.preset.key if self._live.preset else "")
        if setup is before:
            return
        self._synced = setup
        if before is None or before.view != setup.view:
            self._show_view_controls(setup)
        for field, control in self._controls:
            self._sync(field, control)
        for names, fold in self._folds:
            _set_visible(fold, any(setup.state.field(name).when(setup.state) for name in names))

    def _show_view_controls(self, setup: Setup) -> None:
        makers: dict[str, Callable[[], Viewable]] = {}
        for name in setup.page.view(setup.view).controls:
            makers[name] = partial(self._control, name)
        for action in setup.page.actions:
            if setup.view in action.views:
                makers[f"action {action.key}"] = partial(self._action, action.key)
        for key in makers.keys() - self._for_views.keys():
            self._for_views[key] = makers[key]()
        self._view_box.param.update(objects=[self._for_views[key] for key in makers], visible=bool(makers))

    def _build(self, names: list[str]) -> list[Viewable]:
        return [self._control(name) for name in names]

    def _control(self, name: str) -> Viewable:
        field = self._live.setup.state.field(name)
        control: FieldControl | MaterialControl
        if isinstance(field, fields.Substance):
            control = MaterialControl(name, field, self._live, self._browser_io)
        else:
            control = FieldControl(name, self._live)
        self._controls.append((field, control))
        self._sync(field, control)
        return control.layout

    def _sync(self, field: fields.Field[Any], control: FieldControl | MaterialControl) -> None:
        state = self._live.setup.state
        _set_visible(control.layout, field.when(state))
        control.sync(state)

    def _action(self, key: str) -> Control:
        def run() -> None:
            with self._live.guarded():
                self._live.act(key)

        action = self._live.setup.page.action(key)
        return button(action.label, action.tip, run)

    def _open(self, key: str) -> None:
        with self._live.guarded():
            self._live.open_preset(key)


def _set_visible(item: Viewable, visible: bool) -> None:
    if item.visible != visible:
        item.visible = visible
