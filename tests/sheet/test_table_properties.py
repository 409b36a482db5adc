"""Seeded properties of every reader of tables: nothing changes a value without a warning."""

import csv
import io
import itertools
import random
import re
from pathlib import Path

import numpy as np
import pytest

from orbstat_xl.errors import CommandError, Refusal
from orbstat_xl.exchange.importing import Choices, read_files
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.reading import networks, orbits, profiles, shapes, spellings
from orbstat_xl.sheet.reading.areas import coordinates
from orbstat_xl.sheet.reading.formats import sns
from orbstat_xl.sheet.reading.grid import to_grid
from orbstat_xl.sheet.reading.messages import warning_lines
from orbstat_xl.sheet.reading.table.columns import LABEL, field_name
from orbstat_xl.sheet.reading.table.headers import read_header
from tests.sheet.typed import typed
from tests.support import SEEDS

with Path(spellings.__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
    VOCABULARY = sorted(
        {
            spelling.rstrip("*")
            for row in list(csv.reader(file))[1:]
            for spelling in ";".join(row[2:]).split(";")
            if spelling
        }
    )


def shape_values(found):
    return [(shape.kind, shape.rows_deg.tolist()) for shape in found]


def profile_values(found):
    return np.column_stack([found.angles_deg, found.levels_db]).tolist()


def network_values(found):
    return [each.for_screening() for each in found]


AREA = coordinates.read_shapes, shapes.POINTS, shape_values
PATTERN = profiles.read_pattern, profiles.PATTERN, profile_values
SATELLITES = orbits.read_satellites, orbits.SATELLITES, lambda found: found.rows
NETWORKS = networks.read_networks, networks.NETWORKS, network_values
POINTS = "3|40 // 13.5|41 // 12|50.25 // 7|52 // 2|49"
TABLES = {
    "outline": (*AREA, f"Longitude|Latitude // {POINTS}"),
    "outline with no header": (*AREA, POINTS),
    "boxes": (
        coordinates.read_shapes,
        shapes.BOXES,
        shape_values,
        "West|East|South|North // 3|9|40|45",
    ),
    "boundaries": (
        coordinates.read_named_outlines,
        shapes.NAMED_POINTS,
        shape_values,
        "Name|Lon|Lat // A|3|4 // A|9|4 // A|9|8 // B|23|4 // B|29|4 // B|29|8",
    ),
    "pattern": (*PATTERN, "Angle (deg)|Gain (dB) // 0|30 // 10|27 // 20|18 // 180|0"),
    "pattern with no header": (*PATTERN, "0|0 // 10|-3.5 // 20|-12 // 180|-30"),
    "relative pattern": (*PATTERN, "Gmax|30 // Angle|Relative gain // 0|0 // 10|-3 // 180|-30"),
    "mask": (
        profiles.read_mask,
        profiles.MASK,
        profile_values,
        "Elevation|pfd // 0|-154 // 5|-154 // 25|-144 // 90|-144",
    ),
    "orbits": (
        *SATELLITES,
        "Apogee|Perigee|Inclination|RAAN|Argument of perigee|Mean anomaly // "
        "900|900|53|10|20|30 // 4000|700|63|70|270|5 // 900|900|53|130|40|90",
    ),
    "orbits with no header": (*SATELLITES, "900|900|53|10|20|30 // 4000|700|63.5|70|270|5"),
    "shells": (
        *SATELLITES,
        "Altitude|Inclination|Planes|Satellites per plane|Phasing (deg) // 900|53|3|2|15 // "
        "1200|88|2|2|45",
    ),
    "SNS orbit": (
        *SATELLITES,
        "ntc_id|orb_id|nbr_sat_pl|inclin_ang|apog_km|perig_km|perig_arg|right_asc|long_asc|prd_mm"
        " // 7|1|2|52|4622|2622|20|10|15|49 // 7|2|3|90|800|800|0|40|45|41",
    ),
    "OMM": (
        *SATELLITES,
        "OBJECT_NAME|EPOCH|MEAN_MOTION|ECCENTRICITY|INCLINATION|RA_OF_ASC_NODE|ARG_OF_PERICENTER|"
        "MEAN_ANOMALY|BSTAR // A|2026-04-10T12:00:00|14.5|0.001|53|10|90|5|0.5 // "
        "B|2026-04-11T02:00:00|13.1|0.002|87|50|20|75|0.25",
    ),
    "SNS phase": (
        sns.read_phases,
        sns.PHASES,
        lambda found: [phase.angle_deg for phase in found],
        "ntc_id|orb_id|orb_sat_id|phase_ang // 7|1|1|110 // 7|1|2|200",
    ),
    "networks": (
        *NETWORKS,
        "Name|Adm|Longitude (°W)|Diameter (m) // ONE|F|76|1.5 // TWO|E|13|2 // SIX|S|5|3",
    ),
    "networks with no header": (*NETWORKS, "ONE|F|-76|12|1.5 // TWO|E|13|11|2 // SIX|S|5|12|3"),
    "Space Network List": (*NETWORKS, "Satellite Name|ADM|Long_nom|Status // A|F|13|S // B|E|-4|C"),
}
every_table = pytest.mark.parametrize("table", TABLES)


def outcome(table, rows):
    """The value, and whether the user is told of a doubt. A refusal has no value."""
    reader, _, values_of, _ = TABLES[table]
    width = max(map(len, rows))
    try:
        reading = reader(
            "t", to_grid("t", [row + [None] * (width - len(row)) for row in rows], 999)
        )
    except Refusal:
        return None, True
    value = values_of(reading.value)
    has_unread_row = any(isinstance(each, str) for each in value)
    return value, has_unread_row or bool(warning_lines(reading.messages))


def clean(table):
    rows = typed(TABLES[table][3])
    value, has_doubt = outcome(table, rows)
    assert not has_doubt
    return rows, value


def sentences(rng):
    """Every word of the vocabulary, in sentences that are not wholly a key."""
    words = rng.sample(VOCABULARY, len(VOCABULARY))
    while words:
        size = rng.randint(1, 4)
        own, words = words[:size], words[size:]
        own += [rng.choice(["revised", "draft", "our"])] + [str(rng.randint(1, 60))] * rng.randint(
            0, 1
        )
        rng.shuffle(own)
        yield rng.choice([" ", " ", ": ", ", "]).join(own)


@every_table
def test_a_title_or_a_footnote_never_changes_a_value_without_a_warning(table):
    rows, value = clean(table)
    rng = random.Random(table)
    is_same, doubts = [], []
    for text in sentences(rng):
        changed = rng.choice([[[text], *rows], [*rows, [text]]])
        found, has_doubt = outcome(table, changed)
        assert found == value or has_doubt, changed
        is_same.append(found == value)
        doubts += [] if re.search(r"\d", text) else [has_doubt]
    assert np.mean(is_same) > 0.95, "prose is ignored, and not refused"
    assert np.mean(doubts) < 0.2, "a warning on every title would teach users to skip them"


RECORDS_IN_WORDS = {
    "outline": ["125 E, 25 S", "125.5°E 25°S", "10°30'E 25°15'N", "E125 S25", "125° and -25°"],
    "outline with no header": ["125 east, 25 south", "125,5° E ; 25° S", "(125, -25)"],
    "boundaries": ["125 E, 25 S"],
    "pattern": ["60° at -10 dB", "60 deg: 5 dBi", "60 -10"],
    "pattern with no header": ["60 degrees, -10 dB"],
    "mask": ["45° -140 dB"],
    "orbits": ["one at 1200 km and 88°"],
    "shells": ["18 more at 1200 km"],
    "networks": ["NEWSAT at 25 E", "NEWSAT 25.5°W"],
    "networks with no header": ["NEWSAT at 25°"],
}


@pytest.mark.parametrize("table", RECORDS_IN_WORDS)
@pytest.mark.parametrize("sentence", ["and {}", "we also added {} last week", "{} as well"])
def test_a_record_typed_as_a_sentence_under_a_table_is_never_dropped_silently(table, sentence):
    rows, _ = clean(table)
    for record in RECORDS_IN_WORDS[table]:
        assert outcome(table, [*rows, [sentence.format(record)]])[1], record


@pytest.mark.parametrize(
    ("table", "text", "is_title", "is_doubt"),
    [
        ("outline", "with 125 E, 25 S as well", True, True),
        ("outline", "Note: also 125 E, 25 S", False, True),
        ("outline", "Beam of EXSAT at 76°W", True, False),
        ("outline", "Drawn from ITU-R M.1187, 2006 edition", False, False),
        ("outline", "Revised on 21 December 2026 by the Bureau", False, False),
        ("pattern", "Measured at 12 GHz on a 3 m dish", False, False),
        ("networks", "Filings between 30°W and 60°E", True, False),
    ],
)
def test_only_prose_that_could_be_a_record_is_a_warning(table, text, is_title, is_doubt):
    rows, value = clean(table)
    changed = [[text], *rows] if is_title else [*rows, [text]]
    assert outcome(table, changed) == (value, is_doubt)


def is_meaningful(table, header, cells):
    """Whether an added column rightly counts: its header is understood whole, or is a field."""
    kind = TABLES[table][1]
    whole = read_header(header, kind.columns)
    if whole and whole.is_whole and whole.column is not LABEL:
        return True
    is_field = any(field_name(header) in schema.fields for schema in kind.schemas)
    said = spellings.words(header) - {"filler", "name", "number"}
    are_hemispheres = set(cells) <= set("NSEW") and said <= {
        *("north", "south", "east", "west", "hemisphere", "positive", "negative")
    }
    return is_field or said == {"part"} or are_hemispheres


@every_table
def test_an_added_column_never_changes_a_value_silently(table):
    rows, value = clean(table)
    rng = random.Random(table)
    header_row = next((at for at, row in enumerate(rows) if all(map(is_text, row))), None)
    count = len(rows) - (0 if header_row is None else header_row + 1)
    for _ in range(25 * len(SEEDS)):
        header = " ".join(rng.sample([*VOCABULARY, *["spare", "Foo"] * 100], rng.randint(1, 2)))
        cells = rng.choice(
            [
                [rng.randint(2, 59) for _ in range(count)],
                [rng.randint(2, 9)] * count,
                [1 + 2 * row // count for row in range(count)],
                [rng.choice("NSEW")] * count,
                ["AB"[2 * row // count] for row in range(count)],
            ]
        )
        added = [None] * (len(rows) - count - 1) + [header] * (header_row is not None) + cells
        position = rng.randint(0, len(rows[0]))
        if header_row is None and TABLES[table][1].independent_rows:
            position = len(rows[0]) + 2  # With no header, each of the first places has a meaning.
            rows = [row + [None] * (7 - len(row)) for row in rows]
        changed = [[*x[:position], y, *x[position:]] for x, y in zip(rows, added, strict=True)]
        found, has_doubt = outcome(table, changed)
        shown = "" if header_row is None else header
        assert found == value or has_doubt or is_meaningful(table, shown, cells), changed


def is_text(cell):
    return isinstance(cell, str) and not cell[0].isdigit()


SPOILS = [None, "?", "TBD", "n/a", "[5]", "5 x", "Total", "Note:", "see the annex", "1.2.3", True]


@every_table
def test_a_spoilt_cell_never_changes_a_value_silently(table):
    rows, value = clean(table)
    for row, position in itertools.product(range(len(rows)), range(len(rows[0]))):
        for spoil in SPOILS:
            changed = [list(cells) for cells in rows]
            changed[row][position] = spoil
            found, has_doubt = outcome(table, changed)
            # In a list of networks, these mean that the usual value applies.
            is_left_out = "networks" in table and position > 2 and spoil in (None, "n/a")
            assert found == value or has_doubt or is_left_out, (row, position, spoil)


IMPORTED = {
    AREA[0]: ("AffectedRegionM1187", "area_points"),
    PATTERN[0]: ("PfdAggS1256", "pattern"),
    SATELLITES[0]: ("PfdAggS1256", "satellites"),
    NETWORKS[0]: ("ScreeningS1713", None),
}


def as_file(rng, rows):
    separator, text = rng.choice(",;\t"), io.StringIO()

    def spelt(cell):
        digits = f"{cell:.10g}" if isinstance(cell, float) else cell
        is_french = separator == ";" and isinstance(cell, float)
        return digits.replace(".", ",") if is_french else digits

    csv.writer(text, delimiter=separator).writerows([map(spelt, row) for row in rows])
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


@pytest.mark.parametrize("table", [x for x in TABLES if TABLES[x][0] in IMPORTED])
def test_a_file_gives_what_the_pasted_table_gives(table, tmp_path):
    rng, path = random.Random(table), tmp_path / "table.txt"
    template, name = IMPORTED[TABLES[table][0]]
    for text in itertools.islice(sentences(rng), 2 * len(SEEDS)):
        rows = typed(TABLES[table][3])
        rows.insert(rng.choice([0, len(rows)]), [text] + [None] * (len(rows[0]) - 1))
        pasted, has_doubt = outcome(table, rows)
        path.write_bytes(as_file(rng, rows))
        try:
            plan = read_files([path], Choices(template=template))
        except CommandError:
            assert has_doubt, rows
            continue
        if name:
            in_form = [list(row) for row in plan.filling.given[name]]
        else:
            in_form = [list(network) for network in plan.layout.args[0]]
        assert outcome(table, in_form)[0] == pasted, rows
        assert any("Warning" in line for line in plan.filling.said) == has_doubt, rows


def test_prose_around_countries_never_changes_them_silently():
    argument = tables.area("t", "")
    italy = argument.reading("I").value.area_sr
    for text in sentences(random.Random(0)):
        for rows in ([[text], ["I"]], [["I"], [text]]):
            try:
                reading = argument.reading(rows)
            except Refusal:
                continue
            has_doubt = bool(warning_lines(reading.messages))
            assert reading.value.area_sr == italy or has_doubt, rows
