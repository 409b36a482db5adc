"""The manual as HTML pages that open in a browser, with no network."""

from orbstat_xl.manual.site import (
    build_site,
    file_address,
    open_in_browser,
    open_page,
    page_path,
    prepare_page,
    remove_site,
    site_folder,
)

__all__ = [
    "build_site",
    "file_address",
    "open_in_browser",
    "open_page",
    "page_path",
    "prepare_page",
    "remove_site",
    "site_folder",
]
