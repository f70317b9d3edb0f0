"""GPX and KML, reduced to their points before GDAL sees them.

GDAL picks a driver by content, and some drivers follow paths and URLs. A document that is rebuilt from
a few known tags can hold nothing of that kind.
"""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from ...support.errors import InputError
from ...support.notes import Kind
from ..formats import refusal
from ..ledger import Ledger
from ..strict_json import MAX_DEPTH
from ..text import decode
from .table import MAX_COLUMNS, MAX_ROWS, too_many_rows
from .values import read_number

_MOST_TAGS = 2_000_000


def parse_markup(source: str, data: bytes, notes: list[str]) -> Element:
    declared = re.match(rb"""\s*<\?xml[^>]{0,100}encoding=["']((?:iso-8859|windows|cp)-?\d+)""", data, re.IGNORECASE)
    try:
        text = data.decode(declared[1].decode()) if declared else decode(source, data, notes)
    except (LookupError, UnicodeDecodeError):
        raise InputError(f"{source} is not in the encoding that it declares. Save it as UTF-8.") from None
    if "<!ENTITY" in text:
        raise InputError(f"{source} declares XML entities, which GPX and KML files do not. Export it again.")
    if text.count("<") > _MOST_TAGS:
        raise too_many_rows(source)
    try:
        root = ElementTree.fromstring(_mended(text))
    except ElementTree.ParseError as error:
        raise InputError(f"{source} is damaged: {error}.") from None
    level, depth = [root], 0
    while level:
        depth += 1
        if depth > MAX_DEPTH:
            raise InputError(f"{source} is nested more than {MAX_DEPTH} levels deep.")
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    return root


def _mended(text: str) -> str:
    """Return the XML without undeclared prefixes, bare ampersands and control characters, which exporters write."""
    text = re.sub(r"^<\?xml[^>]*>|[\x00-\x08\x0b\x0c\x0e-\x1f]", "", text.strip())
    pieces = (
        re.split(r"(<!\[CDATA\[.{0,100000}?\]\]>)", text, flags=re.DOTALL)
        if text.count("<![CDATA[") <= text.count("]]>")
        else [text]
    )
    pieces[::2] = [
        re.sub(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)", "&amp;", piece) for piece in pieces[::2]
    ]
    text = "".join(pieces)
    root = re.search(r"<[A-Za-z][\w:.-]{0,100}", text)
    if root is None:
        return text
    declared = set(re.findall(r"xmlns:([\w.-]{1,40})", text[root.end() : text.find(">", root.end())]))
    used = set(re.findall(r"[<\s]([A-Za-z_][A-Za-z0-9_.-]{0,39}):[A-Za-z_]", text)) - declared - {"xml", "xmlns"}
    return (
        text[: root.end()]
        + "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in sorted(used)[:200])
        + text[root.end() :]
    )


def _readable(source: str, texts: list[list[str]], names: list[str | None], ledger: Ledger) -> list[list[str] | None]:
    """Return each point's coordinates, or None for each of a few points that have no position."""
    places: list[list[str] | None] = []
    faults: dict[str | int, str] = {}
    for number, (place, name) in enumerate(zip(texts, names, strict=True), 1):
        try:
            places.append(_degrees(source, number, place))
        except InputError:
            places.append(None)
            faults[number] = name or ""
            if 2 * len(faults) > len(texts):
                raise
    ledger.left_out(source, "point", faults, "has no position that can be read")
    return places


def clean_markup(source: str, data: bytes, notes: list[str], ledger: Ledger) -> tuple[str, bytes]:
    """Return the kind of file, "gpx" or "kml", and a plain document with its points."""
    root = parse_markup(source, data, notes)
    if root.tag not in ("gpx", "kml", "Document"):
        raise refusal(source, "points", (".gpx", ".kml", ".csv"), markup_name(root))
    clean = _gpx(source, root, ledger) if root.tag == "gpx" else _kml(source, root, ledger)
    return clean.tag, ElementTree.tostring(clean, encoding="utf-8", xml_declaration=True)


def markup_name(root: Element) -> str:
    known = {"osm": "raw OpenStreetMap data", "FeatureCollection": "GML", "ISO11783_TaskData": "ISOXML"}
    return known.get(root.tag, f"XML that begins with {root.tag[:40]}")


def account_for_overlays(source: str, root: Element, ledger: Ledger) -> None:
    """List what a KML file holds beside its placemarks."""
    reasons = {"NetworkLink": ("link", "leads to another file"), "GroundOverlay": ("overlay", "is a picture")}
    for tag, (noun, reason) in reasons.items():
        ledger.left_out(source, noun, names_by_number(list(root.iter(tag))), reason)


def names_by_number(items: list[Element]) -> dict[str | int, str]:
    return {number: (item.findtext("name") or "").strip() for number, item in enumerate(items, 1)}


def gpx_degrees(source: str, number: int, point: Element) -> list[float]:
    """Return a GPX point's longitude and latitude."""
    return [float(text) for text in _degrees(source, number, [point.get("lon", ""), point.get("lat", "")])]


def _degrees(source: str, number: int, texts: list[str]) -> list[str]:
    """Return a checked coordinate, since GDAL would read a broken one as 0."""
    values = [read_number(text.strip().replace(",", ".")) for text in texts]
    if len(values) != 2 or None in values:
        raise InputError(f"{source}: point {number} has unreadable coordinates {', '.join(texts)[:60]!r}.")
    return [repr(value) for value in values]


def _gpx(source: str, root: Element, ledger: Ledger) -> Element:
    kinds = {tag: list(root.iter(tag)) for tag in ("wpt", "rtept", "trkpt")}
    tag = next((tag for tag, points in kinds.items() if points), "wpt")
    for noun, holder, own in (("route", "rte", "rtept"), ("track", "trk", "trkpt")):
        reason = (
            "" if own == tag else f"is a line, and the file's {'waypoints' if tag == 'wpt' else 'routes'} come first"
        )
        ledger.left_out(source, noun, names_by_number(list(root.iter(holder))), reason, Kind.SOURCE)
    if len(kinds[tag]) > MAX_ROWS:
        raise too_many_rows(source)
    clean = Element("gpx", version="1.1", creator="sopcc", xmlns="http://www.topografix.com/GPX/1/1")
    texts = [[point.get("lat", ""), point.get("lon", "")] for point in kinds[tag]]
    places = _readable(source, texts, [point.findtext("name") for point in kinds[tag]], ledger)
    for point, place in zip(kinds[tag], places, strict=True):
        if place is None:
            continue
        copy = SubElement(clean, "wpt", lat=place[0], lon=place[1])
        for field in ("ele", "name", "cmt", "desc"):
            if text := point.findtext(field):
                SubElement(copy, field).text = text
    return clean


def _kml(source: str, root: Element, ledger: Ledger) -> Element:
    clean = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(clean, "Document")
    fields: dict[str, str] = {}
    marked = [(placemark, point) for placemark in root.iter("Placemark") for point in placemark.iter("Point")]
    if len(marked) > MAX_ROWS:
        raise too_many_rows(source)
    placemarks = list(root.iter("Placemark"))
    others = {
        n: name for n, name in names_by_number(placemarks).items() if placemarks[int(n) - 1].find(".//Point") is None
    }
    ledger.left_out(source, "placemark", others, "is not a point, and so cannot be a stop", Kind.REMARK)
    account_for_overlays(source, root, ledger)
    texts = [(point.findtext("coordinates") or "").split(",")[:2] for _, point in marked]
    places = _readable(source, texts, [placemark.findtext("name") for placemark, _ in marked], ledger)
    for (placemark, _), place in zip(marked, places, strict=True):
        if place:
            copy = SubElement(document, "Placemark")
            SubElement(copy, "name").text = placemark.findtext("name")
            extended = SubElement(copy, "ExtendedData")
            for item in [*placemark.iter("Data"), *placemark.iter("SimpleData")]:
                # The mark keeps a field called "name" or "description" apart from KML's own.
                name = fields.setdefault(item.get("name", ""), f"_{item.get('name', '')}")
                SubElement(SubElement(extended, "Data", name=name), "value").text = item.findtext("value", item.text)
            SubElement(SubElement(copy, "Point"), "coordinates").text = ",".join(place)
    if len(fields) > MAX_COLUMNS:
        raise InputError(f"{source} has more than the limit of {MAX_COLUMNS} attributes.")
    return clean
