"""Finds the relative links in Markdown pages that lead to no file, or to no heading."""
import os
import re
from pathlib import Path
from urllib.parse import unquote


def pages_below(root):
    for folder, subfolders, names in os.walk(root):
        is_top = Path(folder) == root
        subfolders[:] = [name for name in subfolders if not (is_top and name.startswith(("build", ".git")))]
        yield from (Path(folder, name) for name in names if name.endswith(".md"))


def prose_of(page):
    return re.sub(r"(?ms)^(`{3,}).*?^\1$", "", page.read_text())


def anchors_of(page):
    """As GitHub makes them: lower case, without punctuation, and with a number after a heading that repeats."""
    anchors = set()
    for heading in re.findall(r"(?m)^#+ (.*)", prose_of(page)):
        anchor = first = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        repeats = 0
        while anchor in anchors:
            repeats += 1
            anchor = f"{first}-{repeats}"
        anchors.add(anchor)
    return anchors


def links_of(page):
    text = re.sub(r"`[^`\n]*`", "", prose_of(page))
    links = re.findall(r"\]\(([^)\s]+)", text) + re.findall(r"(?m)^\[[^]]+\]: (\S+)", text)
    return [link for link in links if not re.match(r"\w+:", link)]


def resolves(page, link):
    path, _, anchor = unquote(link).partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or target.suffix != ".md" or anchor in anchors_of(target))


def broken_links(root):
    return sorted(f"{page.relative_to(root)}: {link}"
                  for page in pages_below(root) for link in links_of(page) if not resolves(page, link))
