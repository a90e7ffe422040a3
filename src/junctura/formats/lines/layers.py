"""Which layers of a drawing or a GIS file hold track, and which of them lie on another level."""

import re
from collections.abc import Collection, Mapping, Sized
from fnmatch import fnmatchcase

from junctura.common.errors import input_error, listing, suggestion
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.lines.topology import refuse_out_of_use
from junctura.formats.lines.words import names_in, state_called, whole_words, words_of

_LAYERS_SHOWN = 40
_TRACK = whole_words(
    "track trackwork railtrack rail railway railroad tramway haulage siding main_line branch_line "
    "loop spur *gleis(e|achsen?|lage|plan)? tor(y|u|[oó]w|owisko)? kolej* voie пут[ьие] рельс*"
)
_AXIS = whole_words("cent(re|er)_line cntr cl axis axes *achsen? o[sś] osie ось alignment")
_NOT_TRACK = whole_words(
    "text label anno* dim dimension hatch* sleeper tie wall frame border title* grid outline "
    "symbol signal* defpoints railing (hand|guard|crane|check)_rail fence pipe* cable "
    "water gas *schwellen? opis* podk[lł]ad* ocios* ramka текст* подпис* шпал* рамк* размер*"
)
_LEVEL = whole_words(
    r"bridge flyover viaduct overpass underpass upper lower *br[uü]e?cken? wiadukt* most мост "
    r"путепровод* (level|lvl|sohle|poziom|горизонт)_\d+"
)
_MINE_LEVEL = re.compile(r"\b(\d+)(?: m)? (?:level|lvl|sohle)\b|\b(\d{3,}) l\b|\bl (\d{3,})")
"""As in `500 LEVEL`, `500L` and `L500`."""
_TURNOUTS = whole_words("turnout crossover *weichen? rozjazd* стрелочн*")


def track_layers(
    curves: Mapping[str, Sized], hidden: Collection[str], choices: Choices, draft: Draft
) -> list[str]:
    """Return the layers to read: those asked for, those named as track, or all that show."""
    layers = sorted(curves)
    if asked := names_in(choices.layers):
        chosen = [layer for layer in layers if is_among(layer, asked)]
        if not chosen:
            fix = f"the layers with lines are {listing(layers, most=_LAYERS_SHOWN)}"
            message = f"no line is on layer {listing(asked, 'or')}"
            raise input_error("no-tracks", message, fix, element="--layers", file=draft.file)
    else:
        chosen = _likely([layer for layer in layers if layer.casefold() not in hidden] or layers)
    others = [f"{layer} ({len(curves[layer]):,})" for layer in layers if layer not in chosen]
    if others or (len(chosen) > 1 and not asked):
        message = f"took the lines on {listing(chosen)} for track"
        message += f"; left out those on {listing(others)}" if others else ""
        fix = "" if asked else "name the layers of the centre lines with --layers"
        draft.report("note" if asked else "warning", "layers", "", message, fix=fix)
    return chosen


def in_use(layers: Collection[str], choices: Choices, draft: Draft) -> list[str]:
    """Leave out layers such as `TRACK_PROPOSED`, unless they are included or asked for in full."""
    named = {name.casefold() for name in names_in(choices.layers)}
    states = {layer: None if layer.casefold() in named else state_called(layer) for layer in layers}
    kept = [layer for layer in layers if draft.inventory.admits(states[layer], f"layer {layer}")]
    if not kept:
        refuse_out_of_use(states.values(), draft)
    return kept


def _likely(layers: list[str]) -> list[str]:
    plausible = [layer for layer in layers if not _NOT_TRACK.search(words_of(layer))] or layers
    track = [layer for layer in plausible if _TRACK.search(words_of(layer))]
    axes = [layer for layer in track or plausible if _AXIS.search(words_of(layer))]
    # Where the axis has a layer of its own, the other track layers in that state hold the rails.
    states = set(map(state_called, axes))
    track = [layer for layer in track if state_called(layer) not in states]
    turnouts = [layer for layer in plausible if _TURNOUTS.search(words_of(layer))]
    return sorted({*axes, *track, *turnouts}) if axes or track else plausible


def is_named_as_track(layer: str) -> bool:
    return bool(_TRACK.search(words_of(layer)) and not _NOT_TRACK.search(words_of(layer)))


def is_among(layer: str, patterns: Collection[str]) -> bool:
    """CAD ignores the letter case of layers, and takes `*` for any text."""
    name = layer.casefold()
    return any(name == each.casefold() or fnmatchcase(name, each.casefold()) for each in patterns)


def report_unknown(asked: Collection[str], layers: Collection[str], draft: Draft) -> None:
    for name in asked:
        if not any(is_among(layer, [name]) for layer in layers):
            fix = suggestion(name, layers)
            draft.report("warning", "layers", name, f"nothing is drawn on layer {name}", fix=fix)


def level_of(layer: str) -> str:
    """Return what a layer's name says of its level.

    >>> level_of("TRACK_Level-2"), level_of("RAIL_500L"), level_of("TRACK_SIDINGS")
    ('level 2', 'level 500', '')
    """
    if found := _LEVEL.search(words_of(layer)):
        return found[0]
    found = _MINE_LEVEL.search(words_of(layer))
    return f"level {''.join(found.groups(''))}" if found else ""
