"""What each release promised: a folder for each, with its interface and its workbooks."""

import json
from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = {
    path.parent.name: json.loads(path.read_text("utf-8"))
    for path in sorted(FOLDER.glob("*/interface.json"))
}
WORKBOOKS = {f"{path.parent.name}/{path.stem}": path for path in sorted(FOLDER.glob("*/*.xlsx"))}
