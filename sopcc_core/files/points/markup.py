"""GPX and KML, reduced to their points before GDAL sees them.

GDAL picks a driver by content, and some drivers follow paths and URLs. A document that is rebuilt from
a few known tags can hold nothing of that kind.
"""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from ...support.errors import InputError
from ..strict_json import MAX_DEPTH
from ..text import decode
from .table import MAX_COLUMNS, MAX_ROWS, too_many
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
        raise too_many(source)
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text.strip()))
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


def clean_markup(source: str, data: bytes, notes: list[str]) -> tuple[str, bytes]:
    """The kind of file, "gpx" or "kml", and a plain document with its points."""
    root = parse_markup(source, data, notes)
    if root.tag not in ("gpx", "kml", "Document"):
        raise InputError(f"{source} is XML, but neither GPX nor KML.")
    clean = _gpx(source, root, notes) if root.tag == "gpx" else _kml(source, root, notes)
    return clean.tag, ElementTree.tostring(clean, encoding="utf-8", xml_declaration=True)


def gpx_degrees(source: str, number: int, point: Element) -> list[float]:
    """Longitude and latitude."""
    return [float(text) for text in _degrees(source, number, [point.get("lon", ""), point.get("lat", "")])]


def _degrees(source: str, number: int, texts: list[str]) -> list[str]:
    """GDAL would read a broken coordinate as 0."""
    values = [read_number(text.strip().replace(",", ".")) for text in texts]
    if len(values) != 2 or None in values:
        raise InputError(f"{source}: point {number} has unreadable coordinates {', '.join(texts)[:60]!r}.")
    return [repr(value) for value in values]


def _gpx(source: str, root: Element, notes: list[str]) -> Element:
    kinds = {tag: list(root.iter(tag)) for tag in ("wpt", "rtept", "trkpt")}
    tag = next((tag for tag, points in kinds.items() if points), "wpt")
    if tag != "wpt" or kinds["rtept"] or kinds["trkpt"]:
        notes.append(
            f"Read only the { {'wpt': 'waypoints', 'rtept': 'route points', 'trkpt': 'track points'}[tag] } "
            f"of {source}."
        )
    if len(kinds[tag]) > MAX_ROWS:
        raise too_many(source)
    clean = Element("gpx", version="1.1", creator="sopcc", xmlns="http://www.topografix.com/GPX/1/1")
    for number, point in enumerate(kinds[tag], 1):
        lat, lon = _degrees(source, number, [point.get("lat", ""), point.get("lon", "")])
        copy = SubElement(clean, "wpt", lat=lat, lon=lon)
        for field in ("ele", "name", "cmt", "desc"):
            if text := point.findtext(field):
                SubElement(copy, field).text = text
    return clean


def _kml(source: str, root: Element, notes: list[str]) -> Element:
    clean = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document, others = SubElement(clean, "Document"), 0
    fields: dict[str, str] = {}
    for placemark in root.iter("Placemark"):
        points = list(placemark.iter("Point"))
        others += not points
        for point in points:
            if len(document) == MAX_ROWS:
                raise too_many(source)
            copy = SubElement(document, "Placemark")
            SubElement(copy, "name").text = placemark.findtext("name")
            extended = SubElement(copy, "ExtendedData")
            for item in [*placemark.iter("Data"), *placemark.iter("SimpleData")]:
                # The mark keeps a field called "name" or "description" apart from KML's own.
                name = fields.setdefault(item.get("name", ""), f"_{item.get('name', '')}")
                SubElement(SubElement(extended, "Data", name=name), "value").text = item.findtext("value", item.text)
            place = _degrees(source, len(document), (point.findtext("coordinates") or "").split(",")[:2])
            SubElement(SubElement(copy, "Point"), "coordinates").text = ",".join(place)
    if len(fields) > MAX_COLUMNS:
        raise InputError(f"{source} has more than the limit of {MAX_COLUMNS} attributes.")
    if others:
        notes.append(f"Left out {others:,} lines, areas or other items of {source} that are not points.")
    return clean
