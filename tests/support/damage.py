"""Damage that files suffer, for showing that a reader gives a layout or a clear error."""

import re

from hypothesis import strategies as st

import junctura

_SCRAPS = [b"", b"\0", b"\xff", b"\n", b"null", b"-1", b"0", b"1e999", b"nan", b"9" * 5000]
_SCRAPS += [
    b"[]",
    b"{}",
    b"[[1]]",
    b"true",
    b"*a",
    b"\\ud800",
    b"\xc2\xb2",
    *(b"%c" % c for c in b"\"',;:[]{}<>"),
]


@st.composite
def damaged(draw, content):
    """The content cut short, or with a few of its words or runs of bytes replaced."""
    chance = draw(st.randoms(use_true_random=True))
    if chance.random() < 0.15:
        return content[: chance.randrange(len(content))]
    words = [match.span() for match in re.finditer(rb"[\w.]+", content)]
    for start, end in sorted(chance.choices(words, k=chance.randint(1, 3)), reverse=True):
        if chance.random() < 0.2:
            start = chance.randrange(len(content))
            end = start + chance.randint(0, 20)
        other = content[slice(*chance.choice(words))]
        scrap = other if chance.random() < 0.3 else chance.choice(_SCRAPS)
        content = content[:start] + scrap + content[end:]
    return content


def loaded_or_refused(path):
    """Return the layout, or None after checking that each error names a file and a fault."""
    try:
        return junctura.load(path)
    except junctura.InputError as error:
        assert error.findings
        assert all(finding.file and finding.message for finding in error.findings)
        return None
