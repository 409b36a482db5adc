"""The code that writes the workbooks in workbooks/, and access to the copies that are shipped.

Each template has a folder, which exports its `NAME` and a function `build`. The folder `kit` holds
the parts that all templates are made of.
"""
