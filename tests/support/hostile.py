"""A layout whose names would be markup, formulas or mathematics if they were not kept as text."""

from support.generated import signal, track
from support.layouts import layout_of

HOSTILE = ("</script><b>", "[red]x", "=1+2", "<img src=x>", '"&amp;<!--', "$\\frac{$", "__proto__")


def hostile_layout():
    script, red, formula, image, comment, maths, proto = HOSTILE
    return layout_of(
        {
            "name": script,
            "nodes": {
                red: {"kind": "boundary"},
                script: {"kind": "switch"},
                formula: {"kind": "boundary"},
                maths: {"kind": "buffer"},
            },
            "tracks": {
                comment: track(red, f"{script}.toe", 400),
                proto: track(f"{script}.straight", formula, 400),
                "spur": track(f"{script}.diverging", maths, 300),
            },
            "signals": {image: signal(comment, 350)},
            "traffic": {"flows": {script: {"from": red, "to": formula, "trains": 4}}},
            "variants": {image: {"equipment": "none"}, comment: {"equipment": "auto_interlocking"}},
        }
    )
