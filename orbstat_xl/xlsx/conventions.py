"""The conventions of our forms that both the templates and `recalc` rely on."""

CHART_DATA = "Chart data"
"""The name of the hidden sheet that holds a form's working cells and the points of its charts."""

MIN_ANSWER_FONT_POINTS = 20
"""A form shows each of its main results, and no other number, in type of at least this size."""

VERDICT_WORD = "verdict"
"""The defined name of each verdict has this word in it, as in up_verdict or verdict_epfd."""

STATUS_WORD = "status"
"""The defined name of each status has this word in it. A status holds "OK", or its messages."""
