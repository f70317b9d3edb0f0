"""Where `sopcc plan` puts its result."""

from pathlib import Path
from typing import NamedTuple

from ..field.day import Day
from ..field.plan import DayPlan
from ..field.sheet import day_sheet
from ..files.exports import EXPORTS, MISSIONS
from ..files.exports.limits import cautions, obstacle
from ..files.pocket import pocket_page, pocket_zip, whole_document
from ..files.text import check_writable, save
from ..support import checks
from ..support.errors import InputError

ENDINGS = (*EXPORTS, ".html", ".json")


class Outputs(NamedTuple):
    out: Path | None
    pocket: Path | None
    as_json: bool

    @property
    def suffix(self) -> str:
        return self.out.suffix.lower() if self.out else ""

    def check(self, source: Path, endings: tuple[str, ...] = ENDINGS) -> None:
        for option, path, allowed in (("out", self.out, endings), ("pocket", self.pocket, (".html", ".zip"))):
            if path:
                checks.choice(f"The ending of --{option}", path.suffix.lower(), allowed)
                check_writable(path)
                if path.exists() and source.exists() and path.samefile(source):
                    raise InputError(
                        f"--{option} would overwrite {source}, the file that is being read. Choose another name."
                    )

    def check_day(self, day: Day) -> None:
        """Refuse a day that these outputs cannot hold, before any time is spent on planning it."""
        if self.suffix in EXPORTS and (barred := obstacle(day, self.suffix)):
            raise InputError(barred)
        if self.pocket and not day.travel.speed:
            raise InputError("The pocket page goes by the clock, so it needs a file of points and --speed.")

    def save_for_the_field(self, plan: DayPlan, tag: str = "") -> None:
        """Save the sheet, the export and the pocket page that were asked for. `tag` is added to their names."""
        if self.out and self.suffix in (*EXPORTS, ".html"):
            write = day_sheet if self.suffix == ".html" else EXPORTS[self.suffix].write
            save(self.out.with_stem(self.out.stem + tag), write(plan))
        if self.pocket:
            pack = pocket_zip if self.pocket.suffix.lower() == ".zip" else pocket_page
            save(self.pocket.with_stem(self.pocket.stem + tag), pack(whole_document(plan)))


def export_notes(plan: DayPlan, suffix: str) -> list[str]:
    if plan.fixed.risk > plan.day.risk.pf:
        raise InputError(
            f"The route's risk of {plan.fixed.risk:.1%} breaks Pf, so it was not saved. Use the route planner."
        )
    notes = cautions(plan, suffix)
    if plan.is_adaptive:
        notes.append(f"A {suffix} file cannot skip stops, so its route is shortened to stay within the accepted risk.")
    if suffix in MISSIONS and plan.day.travel.mode != "Drone":
        notes.append("The mission is for a ground vehicle, at altitude 0. For a drone, give --altitude.")
    return notes
