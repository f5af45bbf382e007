"""Finds the code in a Markdown page."""

import re
import subprocess
import textwrap
from dataclasses import dataclass

PROGRAM = r"(?:(?:\./)?build/bin/)?kamscan"
# At the start of a command, or after a launcher with its options. Not `pip install kamscan`.
CALL = re.compile(
    rf"(?:^|[;|&(]|\b(?:do|then|else|exec|time|until|while|if)\s|\b(?:mpirun|mpiexec|srun|timeout)\s[^;|&\n]*?)"
    rf"\s*(?:\w+=\S*\s+)*(?<![\w/.'\"-]){PROGRAM}\s+[a-z-]",
    re.MULTILINE,
)
PLACEHOLDER = re.compile(r"(?<![\w$/{-])(?:COMMAND|MODEL|NAME|VALUES|FILE|JOB)\b|\.\.\.|…|\[options]")


@dataclass
class Block:
    language: str
    text: str

    @property
    def may_be_shell(self):
        return self.language in ("", "sh", "bash", "shell", "console")


def blocks(page):
    """Fenced and indented code, in order; and each span of inline code, in the language `inline`."""
    pattern = r"^ *```(\w*)[^\n]*\n(.*?)^ *```|(?<=\n\n)((?: {4,}(?!```)\S[^\n]*\n)+)|`([^`]+)`"
    for found in re.finditer(pattern, page, re.MULTILINE | re.DOTALL):
        if found[4]:
            yield Block("inline", " ".join(found[4].replace("\\|", "|").split()))
        else:
            yield Block(found[1] or "", textwrap.dedent(found[3] or found[2]))


def statements(block):
    """Those that call the program or only set a variable, with continued lines and loops in one piece."""
    if not CALL.search(re.sub(r"^\$ ", "", block.text.replace("\\\n", " "), flags=re.MULTILINE)):
        return
    lines = re.sub(r" *\\\n *", " ", block.text).splitlines()
    if any(line.startswith("$ ") for line in lines):
        lines = [line[2:] for line in lines if line.startswith("$ ")]
    pending = []
    for line in lines:
        pending.append(line)
        text = "\n".join(pending).strip()
        if re.match(r"(for|while|until|if) ", text) and not _is_whole(text):
            continue
        pending = []
        code = re.sub(r"(^|\s+)#.*", "", text)
        if re.fullmatch(r"\w+=[\w.,:-]+", code) or (CALL.search(code) and not PLACEHOLDER.search(code)):
            yield re.sub(PROGRAM, "kamscan", code)
    assert not pending, f"this does not end: {pending}"


def outputs(block):
    """For each statement of a console block that is followed by its output, that output."""
    parts = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)+)", block.text, re.MULTILINE)
    return {statement: shown for line, shown in parts for statement in statements(Block("sh", line))}


def _is_whole(text):
    return subprocess.run(["bash", "-n", "-c", text], capture_output=True, check=False).returncode == 0


def anchors(page):
    headings = re.findall(r"^#+ +(.*)", re.sub(r"```.*?```", "", page, flags=re.DOTALL), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
