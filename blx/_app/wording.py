"""Messages name Python's arguments and the command's flags. The workbench has none."""

import ast
import re
from collections.abc import Mapping
from typing import Any

_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
_FLAGS = rf" \(--(?:{_QUOTED}|[^)])*\)"
_VALUE = rf"{_QUOTED}|\{{.*?['\"]\}}|\[\]|True|False|-?\d+(?:\.\d+)?"
# These are not also ordinary words, so they need no equals sign to be known.
_BARE = r"freq|max_gap|(?<=must be under )upper|(?:lower|upper)(?= must)"


def name_controls(
    message: str, controls: Mapping[str, Any], file: str
) -> tuple[str, set[str]]:
    """Reword a message, but not what it quotes. Also return the options named."""
    named = set()

    def reword(found: re.Match[str]) -> str:
        if not (name := found["name"] or found["bare"]):
            return found["kept"] or ""
        named.add(name)
        label = "use " * bool(found["verb"]) + f"“{controls[name].description}”"
        value = found["value"]
        return f"{label} = {_as_typed(value, controls[name])}" if value else label

    option = rf"(?P<name>{'|'.join(controls)})=(?P<value>{_VALUE})?|(?P<bare>{_BARE})\b"
    pattern = (
        rf"(?P<kept>^{re.escape(file)}:|{_QUOTED})|{_FLAGS}"
        rf"|(?P<verb>pass )?(?:--|\b)(?:{option})"
    )
    return re.sub(pattern, reword, message), named


def _as_typed(code: str, control: Any) -> str:
    try:
        value = ast.literal_eval(code)
    except (ValueError, SyntaxError):
        return code
    if isinstance(value, dict):
        return "; ".join(f"{name}={cell}" for name, cell in value.items())
    choices = dict(getattr(control, "options", {}))
    labels = (label for label, choice in choices.items() if choice == value)
    return next(labels, "none" if value == [] else str(value))
