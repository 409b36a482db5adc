"""The manual as HTML pages that open in a browser, with no network."""

from orbstat_xl.manual.site import (
    build_site,
    file_address,
    open_page,
    page_path,
    remove_site,
    site_folder,
)

__all__ = ["build_site", "file_address", "open_page", "page_path", "remove_site", "site_folder"]
