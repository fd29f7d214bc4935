"""The manual as a site that works offline: `make docs`.

Its source is the whole repository, so a page's links lead to the same places there and here.
"""

import re
import shutil
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import fillrate

project, release = "fillrate", fillrate.__version__
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/**", "examples/*.ipynb"]
exclude_patterns = [".*", "build"]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]

myst_heading_anchors = 3
myst_fence_as_directive = ["math"]
myst_enable_extensions = ["dollarmath"]
highlight_language = "text"
smartquotes = False
suppress_warnings = ["misc.highlighting_failure"]  # output with a # in it looks like a root prompt
nb_execution_in_temp = True  # the notebook writes a report
nb_execution_raise_on_error = True
nb_execution_timeout = 600

default_role = "py:obj"  # `name` in a docstring is code, and a link if it is a public name
autodoc_default_options = {"members": True, "imported-members": True}
autodoc_member_order = "groupwise"
autodoc_typehints = "none"  # the docstrings give the types in words
autosummary_generate = False
add_module_names = False
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"fillrate {release}"
html_show_copyright = html_copy_source = False
html_static_path, html_css_files = ["static"], ["site.css"]
html_math_renderer = "mathml"  # browsers typeset it themselves, with no script to fetch


def write_mathml(translator, node):
    if isinstance(node, nodes.math_block):
        # The converter lines up the rows of `align*`, but not those of `aligned`.
        mathml = convert(node.astext().replace("{aligned}", "{align*}"), display="block")
        translator.body.append(f'<div class="math-wrapper">{mathml}</div>')
    else:
        translator.body.append(convert(node.astext()))
    raise nodes.SkipNode


def add_contents(app, page, source):
    """The sidebar lists the pages of the README's table of contents."""
    if page == root_doc:
        pages = re.findall(r"^\| \[(.+?)\]\((.+?)\) \|", source[0], re.M)
        entries = "".join(f"{title} <{path}>\n" for title, path in pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n\n{entries}```\n"


def show_folders_as_text(app, document):
    """A link to a source file downloads it. A site has no way to show a folder."""
    page_folder = Path(app.env.doc2path(app.env.docname)).parent
    for link in list(document.findall(lambda node: node.tagname == "pending_xref")):
        if link["reftype"] == "myst" and (page_folder / link["reftarget"]).is_dir():
            link.replace_self(link.children)


def lower_subscripts(app, document, page):
    """Prose writes F_R, which reads well as plain text. Here the R becomes a subscript."""
    for text in list(document.findall(nodes.Text)):
        if isinstance(text.parent, nodes.paragraph):
            pieces = re.split(r"(?<=[^\W_])_([Rwec])(?![A-Za-z_])", text)
            subscripts = (nodes.subscript("", letter) for letter in pieces[1::2])
            parts = [nodes.Text(pieces[0])]
            for subscript, following in zip(subscripts, pieces[2::2], strict=True):
                parts += [subscript, nodes.Text(following)]
            text.parent.replace(text, parts)


def hide_private_arguments(app, kind, name, value, options, signature, returned):
    if signature:
        return re.sub(r", _\w+(=(\([^)]*\)|[^,)]*))?", "", signature), returned
    return None


def write_index(app, error):
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("source-read", add_contents)
    app.connect("doctree-read", show_folders_as_text)
    app.connect("doctree-resolved", lower_subscripts)
    app.connect("autodoc-process-signature", hide_private_arguments)
    app.connect("build-finished", write_index)
