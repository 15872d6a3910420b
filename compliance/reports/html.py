"""HTML from the Jinja2 templates: one file, with no scripts and nothing to fetch."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from compliance.language import active, tr
from compliance.reports.lettering import plain
from compliance.version import VERSION


def render(template: str, **values: object) -> bytes:
    """A template of `compliance_templates`, filled in, in the active language."""
    return _environment().get_template(template).render(language=active(), **values).encode()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("compliance_templates", "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    environment.globals |= {"tr": tr, "version": VERSION}
    return environment


def _shown(value: object) -> object:
    return plain(value) if isinstance(value, str) and not isinstance(value, Markup) else value
