"""The conventions of our forms that both the templates and `recalc` rely on."""

CHART_DATA = "Chart data"
"""The name of the hidden sheet that holds a form's working cells and the points of its charts."""
