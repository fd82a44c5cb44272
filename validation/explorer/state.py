"""All that a page remembers. It is immutable, so that to undo is to go back to an earlier one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from validation.explorer.events import Value
from validation.explorer.presets import Preset
from validation.explorer.scene import Handle
from validation.explorer.workings import Workings


@dataclass(frozen=True)
class State:
    """`page` is such as "lesson/2/1" or "play/3". `stroke` is the user's own path, with its ends.

    `settings` has only those controls that were set; the activity knows the defaults.
    """

    page: str
    preset: Preset
    activity: str
    work: Workings
    settings: Mapping[str, Value]
    stroke: tuple[complex, ...] = ()
    revealed: bool = False
    selected: Handle | None = field(default=None, compare=False)  # to select is nothing to undo
