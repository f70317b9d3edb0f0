"""Everything that a crew takes to the field, as one zip with a folder for each shift."""

import csv
import io
import zipfile
from typing import Any

from ..field.crew.plan import CrewPlan
from ..field.crew.tables import shift_rows, stop_rows
from ..field.modes import MACHINES
from ..field.sheet import day_sheet
from .exports import EXPORTS, MISSIONS
from .exports.limits import cautions, datum_caution, obstacle
from .exports.maps import spreadsheet_text
from .pocket import pocket_page, whole_document
from .scenario import Scenario
from .text import file_stem

_CANNOT_SKIP = (
    "The sheets and pocket pages skip stops by the clock, and shifts.csv has their figures. The GPX, KML, GeoJSON, CSV "
    "and mission files cannot skip. Their routes have the same order and numbers, but fewer stops and their own times."
)


def shift_stems(plan: CrewPlan) -> list[str]:
    """Return a distinct file name for each shift, even where names differ only in signs that files drop."""
    stems: list[str] = []
    for number, shift in enumerate(plan.shifts, 1):
        stem = file_stem(shift.label)
        stems.append(f"{stem}_{number}" if stem.casefold() in map(str.casefold, stems) else stem)
    return stems


def _csv(rows: list[dict[str, Any]]) -> str:
    file = io.StringIO()
    lines = [list(rows[0]), *(row.values() for row in rows)] if rows else []
    csv.writer(file).writerows([spreadsheet_text(one) if isinstance(one, str) else one for one in own] for own in lines)
    return "\ufeff" + file.getvalue()


def crew_zip(plan: CrewPlan, app: str = "") -> bytes:
    """Return a zip of every shift's files. `app` is the address at which a pocket page asks for a fresh plan."""
    packed, said = io.BytesIO(), dict.fromkeys(datum_caution(plan.day))
    said |= dict.fromkeys([_CANNOT_SKIP] * any(shift.plan.is_adaptive for shift in plan.shifts))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("shifts.csv", _csv(shift_rows(plan)))
        archive.writestr("stops.csv", _csv(stop_rows(plan)))
        archive.writestr("saved-plan.json", Scenario(plan.day.problem, day=plan.day).to_json())
        for shift, stem in zip(plan.shifts, shift_stems(plan), strict=True):
            own, path = shift.plan, f"{stem}/{stem}"
            if not own.numbers:
                said[f"{shift.label} has no stops, and so no files."] = None
                continue
            archive.writestr(f"{path}-sheet.html", day_sheet(own))
            if own.day.travel.speed:
                archive.writestr(f"{path}-pocket.html", pocket_page(whole_document(own, app)))
            for suffix in (one for one in EXPORTS if own.day.travel.mode in MACHINES or one not in MISSIONS):
                if barred := obstacle(own.day, suffix):
                    said[f"{shift.label}: {barred}" if plan.day.points.on_earth else barred] = None
                else:
                    archive.writestr(path + suffix, EXPORTS[suffix].write(own))
                    said |= dict.fromkeys(f"{shift.label}: {caution}" for caution in cautions(own, suffix))
        if said:
            archive.writestr("read-first.txt", "\n".join(said) + "\n")
    return packed.getvalue()
