"""Small ranges, written on one line."""


def typed(text):
    """Rows parted by // and cells by |. What looks like a number is one."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text.strip() or None

    rows = [[cell(each) for each in row.split("|")] for row in text.split("//")]
    return [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]
