"""The pictures and tables on show, and the final tree, as one LaTeX document."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from ...formats.outputs import latex
from ..draw.panels import Json
from ..draw.picture import LINE
from .paint import Painter, on_paper, on_screen, palette
from .stills import Drawing, Grid, anchor, corner, printed, stills

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{graphicx,iftex,amssymb,tikz,tikz-qtree}
\pagestyle{empty}
\setlength{\parindent}{0pt}
% Shrinks what does not fit on the page.
\newsavebox{\fitted}
\newcommand{\fit}[1]{\sbox{\fitted}{#1}%
  \ifdim\wd\fitted>\linewidth\sbox{\fitted}{\resizebox{\linewidth}{!}{\usebox{\fitted}}}\fi
  \ifdim\dimexpr\ht\fitted+\dp\fitted>.9\textheight
    \sbox{\fitted}{\resizebox*{!}{.9\textheight}{\usebox{\fitted}}}\fi
  \usebox{\fitted}}"""

_COMMANDS = r"""× \times · \cdot ≤ \leq ≥ \geq ≠ \neq ≈ \approx ⇒ \Rightarrow ↔ \leftrightarrow
↑ \uparrow ↓ \downarrow ↶ \curvearrowleft ↷ \curvearrowright ∅ \emptyset ∈ \in ∪ \cup ⊢ \vdash
⊣ \dashv ⊥ \bot ⊤ \top ∧ \wedge ∨ \vee ¬ \neg ▲ \blacktriangle ⋈ \bowtie ✕ \times ■ \blacksquare
★ \bigstar ✓ \checkmark ⟨ \langle ⟩ \rangle ÷ \div ± \pm Σ \Sigma α \alpha β \beta γ \gamma
δ \delta
π \pi † \dagger ″ '' ‹ \langle › \rangle ⁻ ^- ↺ \circlearrowleft ⇐ \Leftarrow ⇢ \dashrightarrow
▸ \blacktriangleright ◀ \blacktriangleleft ☆ \star ⟶ \longrightarrow ⟹ \Longrightarrow"""
_MATHS = dict(re.findall(r"(\S) (\S+)", _COMMANDS))
_MATHS |= {mark: f"_{digit}" for digit, mark in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_MATHS |= {mark: f"^{digit}" for digit, mark in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_MATHS |= {"σ": r"\sigma", "≺": r"\prec", "⪯": r"\preceq", "∼": r"\sim", "⌢": r"\frown"}
_MATHS |= {"⊆": r"\subseteq", "∃": r"\exists", "⇔": r"\Leftrightarrow", "✗": r"\times"}
_MATHS |= {mark: f"{{}}_{plain}" for mark, plain in zip("ₑₖₘ₊₋", "ekm+-", strict=True)}
_MATHS |= {"▶": r"\blacktriangleright", "↩": r"\hookleftarrow", "●": r"\bullet", "∗": "*"}
_MATHS |= {"½": r"\frac12", "φ": r"\varphi", "⟦": r"[\![", "⟧": r"]\!]", "ⱼ": "{}_j"}
_MATHS |= {
    mark: rf"\mbox{{\tikz[x=1.4ex, y=1.4ex]\fill[color=.] (0,0) -- (1,0) -- ({apex},1);}}"
    for apex, mark in enumerate("◣◢")
}
_PRINTABLE = set("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ")
_PRINTABLE |= set("ĆćČčĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŮůŰűŹźŻżŽž‘’“”–—…¡¿")
_POINTS_PER_PIXEL = 0.7  # so that 14 px of type is 10 pt
_TYPE = 0.95  # of that size, since TeX's arrows and quotes are wider than Arial's
_MOST_POINTS = 8_000  # half of TeX's largest length
_MOST_QTREE_DEPTH = 20  # tikz-qtree nests groups, of which TeX has few


def latex_document(scene: Json, step: int, tab: str | None = None) -> str:
    parts = [
        (still.title, still_latex(still, on_screen))
        for still in stills(scene, step, tab)
        if (still.shapes if isinstance(still, Drawing) else still.rows)
    ]
    if tree := _tree(scene.get("tree", [])):
        parts.append(("The parse", tree))
    body = f"\\section*{{{latex(scene['title'])}, step {step}}}\n\n" + "".join(
        f"\\subsection*{{{latex(title)}}}\n\\fit{{%\n{code}}}\n\n" for title, code in parts
    )
    return latex_file(body)


def still_latex(still: Drawing | Grid, painter: Painter = on_paper) -> str:
    return _picture(still, painter) if isinstance(still, Drawing) else _table(still)


def latex_file(body: str, preamble: str = _PREAMBLE) -> str:
    """Write a whole document. With the usual preamble, `\\fit` shrinks what is too large."""
    colours = [f"\\definecolor{{{name}}}{{HTML}}{{{n.upper()}}}" for name, n in palette().items()]
    declared = "\n".join([*colours, "\\ifPDFTeX", *_characters(body), "\\fi"])
    return f"{preamble}\n{declared}\n\\begin{{document}}\n{body}\\end{{document}}\n"


def _characters(text: str) -> Iterator[str]:
    """pdfLaTeX stops at a character that it does not know, so it prints the code point instead."""
    for mark in sorted({mark for mark in text if not mark.isascii()} - _PRINTABLE):
        code = f"{ord(mark):04X}"
        shown = f"\\ensuremath{{{_MATHS[mark]}}}" if mark in _MATHS else f"{{\\tiny U+{code}}}"
        shown = " " if unicodedata.category(mark) == "Zs" else shown
        yield f"\\DeclareUnicodeCharacter{{{code}}}{{{shown}}}"


def _lines(text: str) -> str:
    lines = [latex(line).replace("  ", "\\ \\ ") for line in text.split("\n")]
    if len(lines) == 1:
        return lines[0]
    return "\\begin{tabular}{@{}l@{}}" + "\\\\{}".join(lines) + "\\end{tabular}"


def _table(grid: Grid) -> str:
    width = max(len(row) for row in (grid.header, *grid.rows))

    def row(cells: Sequence[str]) -> str:
        return "{}" + " & ".join(map(_lines, [*cells, *[""] * (width - len(cells))])) + " \\\\"

    head = [row(grid.header), "\\hline"] if grid.header else []
    lines = ["\\hline", *head, *map(row, grid.rows), "\\hline"]
    return "\n".join([f"\\begin{{tabular}}{{|{'l|' * width}}}", *lines, "\\end{tabular}"])


def _tree(nodes: Sequence[Sequence[str | int]]) -> str:
    """Write a tree from (label, number of children) in preorder, where a word has -1."""
    parts: list[str] = []
    wanted: list[int] = []
    for label, children in nodes:
        parts.append(("[." if children != -1 else "") + f"{{{latex(str(label))}}}")
        if wanted:
            wanted[-1] -= 1
        if children != -1:
            wanted.append(int(children))
        if len(wanted) > _MOST_QTREE_DEPTH:
            return ""
        while wanted and wanted[-1] <= 0:
            parts.append("]")
            wanted.pop()
    tree = " ".join(parts + ["]"] * len(wanted))
    return tree and f"\\begin{{tikzpicture}}\n\\Tree {tree}\n\\end{{tikzpicture}}"


def _picture(still: Drawing, painter: Painter) -> str:
    shrink = min(1, _MOST_POINTS / _POINTS_PER_PIXEL / max(*still.bounds[2:], 1))
    return tikz_picture(tikz_shapes(still, painter, 0j, shrink))


def tikz_picture(commands: Iterable[str]) -> str:
    units = f"x={_POINTS_PER_PIXEL}pt, y=-{_POINTS_PER_PIXEL}pt"
    nodes = (
        r"every node/.style={inner sep=0, font=\sffamily\fontsize{10}{12}\selectfont\frenchspacing}"
    )
    begin = f"\\begin{{tikzpicture}}[{units}, {nodes}]"
    return "\n".join([begin, *commands, "\\end{tikzpicture}"])


def tikz_shapes(still: Drawing, painter: Painter, origin: complex, scale: float) -> Iterator[str]:
    """Draw the shapes at this scale, with the top left corner of their bounds at `origin`."""
    points, most = scale * _POINTS_PER_PIXEL, _MOST_POINTS / _POINTS_PER_PIXEL

    def at(x: float, y: float) -> str:
        place = origin + complex(x - still.bounds[0], y - still.bounds[1]) * scale
        return "({:.1f},{:.1f})".format(
            *(max(-most, min(most, n)) for n in (place.real, place.imag))
        )

    for shape in still.shapes.values():
        x, y, across, down = shape["box"]
        paint = painter(shape)
        edge, fill = paint.edge or "none", paint.fill or "none"
        pen = f"draw={edge}, line width={paint.thick * points:.2f}pt"
        if paint.dashes:
            pen += ", dash pattern=on {:.1f}pt off {:.1f}pt".format(
                *(n * points for n in paint.dashes)
            )
        if shape["form"] == "path":
            route = (p if isinstance(p, str) else at(p.real, p.imag) for p in _route(shape))
            pen += f", fill={fill}" if paint.fill else ""
            yield f"\\path[{pen}] {' '.join(route)};"
            if tip := [at(*map(float, p.split(","))) for p in shape.get("tip", "").split()]:
                yield f"\\path[fill={edge}] {' -- '.join(tip)};"
        elif shape["form"] == "dot":
            yield f"\\path[{pen}, fill={fill}] {at(x, y)} circle ({across * scale / 2:.1f});"
        elif shape["form"] == "box":
            radius = min(corner(shape), across / 2, down / 2) * points
            pen += f", fill={fill}, rounded corners={radius:.1f}pt"
            corners = at(x - across / 2, y - down / 2), at(x + across / 2, y + down / 2)
            yield f"\\path[{pen}] {corners[0]} rectangle {corners[1]};"
        x, y, align = anchor(shape)
        end = {"start": "base west", "end": "base east"}.get(align, "base")
        font = r"\bfseries " * paint.bold + r"\slshape " * paint.italic
        lines = printed(shape).splitlines()
        for number, line in enumerate(lines):
            place = at(x, y + 5 + LINE * (number - (len(lines) - 1) / 2))
            look = f"anchor={end}, text={paint.text}, scale={scale * paint.size * _TYPE:.3f}"
            yield f"\\node[{look}] (text) at {place} {{{font}{_lines(line)}}};"
            if paint.struck:
                yield f"\\draw[{paint.text}] (text.mid west) -- (text.mid east);"


def _route(shape: Json) -> Iterator[str | complex]:
    """Yield an SVG path in TikZ's words. A quadratic curve is raised to a cubic one."""
    command, here, points = "M", 0j, list[complex]()
    for part in shape.get("d", "").split():
        if "," not in part:
            command, points = part, []
            yield from (["-- cycle"] if command == "Z" else [])
            continue
        points.append(complex(*map(float, part.split(","))))
        if len(points) < {"Q": 2, "C": 3}.get(command, 1):
            continue
        if command == "Q":
            points[:1] = [(end + 2 * points[0]) / 3 for end in (here, points[1])]
        if command in "QC":
            yield from (".. controls", points[0], "and", points[1], "..")
        elif command != "M":
            yield "--"
        here, points = points[-1], []
        command = "L" if command == "M" else command
        yield here
