"""Reading back what a figure plots, and layouts to draw."""

from matplotlib.container import BarContainer

from support.layouts import layout_of

HOSTILE = ("</script><b>", "[red]x", "=1+2", "$a^{b$", "_under", "#N/A", 'id="q" &amp;')


def axes_of(figure, panel=0):
    with figure.drawn() as drawn:
        return drawn.axes[panel]


def legend_of(axes):
    return [text.get_text() for text in axes.figure.legends[0].get_texts()]


def rows_of(axes):
    return [text.get_text() for text in axes.get_yticklabels()]


def bars_of(axes):
    return [each for each in axes.containers if isinstance(each, BarContainer)]


def lengths_of(axes):
    """Return the lengths of the level bars, series by series."""
    return [[bar.get_width() for bar in bars] for bars in bars_of(axes)]


def points_of(line):
    return [tuple(point) for point in line.get_xydata().tolist()]


def timed_line(trains=12, **parts):
    """A line that a train blocks for 120 s when `slow`, and for 60 s when `quick`.

    x ---------- 400 m ----------> y

    100 m at 10 m/s clear it in 50 s. Setting takes 70 s or 10 s, and the reserve is 30 s or 15 s.
    """
    bare = {"like": "none", "switching": 0, "release": 0}
    flow = {"from": "x", "to": "y", "trains": trains}
    return layout_of(
        {
            "name": "Line",
            "nodes": {"x": {"kind": "boundary"}, "y": {"kind": "boundary"}},
            "tracks": {"road": {"from": "x", "to": "y", "length": 400, "one_way": True}},
            "trains": {"ore": {"length": 100, "speed": 36, "payload": 50}},
            "traffic": {"period": "1 h", "flows": {"ore": flow}},
            "equipment": {
                "slow": bare | {"setting": 70, "reserve": 30, "cost": 1},
                "quick": bare | {"setting": 10, "reserve": 15, "cost": 2},
            },
            "variants": {name: {"equipment": name} for name in ("slow", "quick")},
            **parts,
        }
    )


def hostile_junction():
    """Two flows part at a switch, and everything has a name that some format would obey."""
    script, markup, formula, maths, private, error, quoted = HOSTILE
    ends = (formula, error, markup)
    return layout_of(
        {
            "name": script,
            "nodes": {maths: {"kind": "switch"}} | {end: {"kind": "boundary"} for end in ends},
            "tracks": {
                f"{port} {end}": {"from": f"{maths}.{port}", "to": end, "length": 300}
                for port, end in zip(("toe", "straight", "diverging"), ends, strict=True)
            },
            "traffic": {
                "flows": {
                    private: {"from": formula, "to": error, "trains": 4},
                    quoted: {"from": formula, "to": markup, "trains": 4},
                    error: {"from": markup, "to": formula, "trains": 1},
                }
            },
            "variants": {formula: {"equipment": "none"}, private: {"equipment": "central"}},
        }
    )
