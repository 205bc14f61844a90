"""Sphinx's settings for the manual. Build it with: sphinx-build -W docs build/manual"""

import rhomu

project = "rhomu"
release = rhomu.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc", "sphinxcontrib.katex"]
html_theme = "furo"
html_title = f"rhomu {release}"
html_show_copyright = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

# KaTeX's own style sheet and fonts would come from the network. Its MathML needs neither.
katex_options = 'output: "mathml"'
katex_css_path = "math.css"
html_static_path = ["_static"]

autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
python_maximum_signature_line_length = 80
autodoc_mock_imports = ["thermosteam"]  # BioSTEAM lives in an environment of its own
default_role = "code"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"
