"""Files in and out: `importing` fills a template from them, and `exporting` writes a region.

What can also be pasted in cells is parsed by `sheet.reading`. Here a file is only decoded,
recognised, and laid out as rows.
"""
