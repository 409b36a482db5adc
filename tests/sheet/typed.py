"""Small ranges, written on one line."""


def typed(text):
    """Return a range from one text. "//" separates rows, "|" cells, and digits become numbers."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text.strip() or None

    rows = [[cell(each) for each in row.split("|")] for row in text.split("//")]
    return [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]
