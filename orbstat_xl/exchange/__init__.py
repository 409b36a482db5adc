"""Files in and out: `importing` fills a form from files, and `exporting` writes a form's map.

Whatever can also be pasted in cells is read by `sheet.reading`. Here a file is only decoded,
recognised, and laid out as rows.
"""
