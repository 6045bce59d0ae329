# `reprostat build` executes the notebooks and then hands them to Jupyter Book with these settings.
title: Statistics, Reproduced
author: the Statistics, Reproduced authors
copyright: "2026"
only_build_toc_files: true
execute:
  execute_notebooks: "off"
bibtex_bibfiles: [book/references.bib]
parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]
sphinx:
  recursive_update: true
  extra_extensions: [sphinx_proof, sphinx_exercise, sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions: {book_pages: book/_ext, book_search: book/_ext}
  config:
    bibtex_reference_style: author_year
    autodoc_typehints: none
    autodoc_member_order: bysource
    autodoc_default_options:
      members: true
      # Three of scikit-learn's methods, and two older spellings.
      exclude-members: set_fit_request, set_score_request, set_predict_request, level_of, credible_interval
    add_module_names: false
    default_role: literal
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
    nitpick_ignore_regex: [["py:.*", ".*"]]  # the types in docstrings belong to other projects
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [findings.js, reading.js]
    templates_path: [book/_templates]
    myst_heading_anchors: 3
    mathjax3_config:
      loader: {load: [input/tex, output/chtml, a11y/assistive-mml]}  # the menu would double it
      chtml: {matchFontHeight: false, scale: 1.13}  # measuring around each formula is slow
    nb_code_prompt_show: "Show {type}"
    nb_code_prompt_hide: "Hide {type}"
    html_theme_options:
      navbar_persistent: []  # else a second search bar tops every page
