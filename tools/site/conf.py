"""Sphinx's settings for `./dev site`. The pages are plain Markdown; what only Sphinx needs is added here."""

import re
from pathlib import Path
from typing import Any

import kamscan

project = "kamscan"
author = "The kamscan developers"
release = kamscan.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx_copybutton"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
default_role = "code"
highlight_language = "none"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
copybutton_prompt_text = r"\$ |>>> "
copybutton_prompt_is_regexp = True
copybutton_line_continuation_character = "\\"

html_theme = "furo"
html_title = "kamscan"
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["site.css"]

# With Debian's KaTeX the formulas need no network. Without it, Sphinx fetches MathJax as a page is read.
KATEX = Path("/usr/share/javascript/katex")
if KATEX.is_dir():
    html_static_path += [str(KATEX)]
    html_css_files += ["katex.min.css"]
    html_js_files = ["katex.min.js"]
    mathjax_path = "formulas.js"


def contents(index: str) -> str:
    """Each heading of the index becomes a part of the side bar, with the pages that its table lists."""
    parts = ""
    for caption, text in re.findall(r"^## ([^\n]*)(.*?)(?=^## |\Z)", index, re.MULTILINE | re.DOTALL):
        pages = "\n".join(re.findall(r"^\| \[[^]]*]\(([\w-]+)\.md\)", text, re.MULTILINE))
        parts += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"
    return parts


def python_api() -> str:
    parts = ""
    names = [*kamscan.__all__, "compile"]
    for heading, kind in (("Functions", "function"), ("Classes", "class"), ("Errors", "exception")):
        parts += f"\n## {heading}\n"
        for name in sorted(name for name in names if kind_of(getattr(kamscan, name)) == kind):
            members = "   :members:\n   :undoc-members:\n" if kind == "class" else ""
            parts += f"\n```{{eval-rst}}\n.. auto{kind}:: kamscan.{name}\n{members}```\n"
    return parts


def kind_of(member: object) -> str:
    if not isinstance(member, type):
        return "function"
    return "exception" if issubclass(member, Exception) else "class"


def complete_page(_app: Any, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] += contents(source[0])
    elif page == "python-api":
        source[0] += python_api()


def list_options(_app: Any, _kind: str, _name: str, member: Any, _options: Any, lines: list[str]) -> None:
    """The lines `option: meaning` become a list. Docstrings are plain text, so * and | mean nothing."""
    names = getattr(getattr(member, "__signature__", None), "parameters", ())
    for i, line in enumerate(lines):
        lines[i] = ":param " * (line.partition(": ")[0] in names) + re.sub(r"[*|]", r"\\\g<0>", line)


def setup(app: Any) -> None:
    app.connect("source-read", complete_page)
    app.connect("autodoc-process-docstring", list_options)
