"""A run as one web page that needs no network or server."""

from scmvm.inspect.page.document import render_page
from scmvm.inspect.page.recording import DEFAULT_STEPS, Recording

__all__ = ["DEFAULT_STEPS", "Recording", "render_page"]
