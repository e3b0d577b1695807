"""The pages that a IIIF manifest lists, and a choice among them. Nothing here makes a request."""

from dataclasses import dataclass
from urllib.parse import unquote

from uncial.document.ranges import chosen_pages, some_of
from uncial.errors import FileError
from uncial.iiif.service import is_image_service, parse_service, service_address
from uncial.iiif.values import (
    Node,
    address_of,
    joined,
    kind_of,
    label_text,
    listed,
    nodes,
    parse_json,
    plain_text,
)

MOST_CANVASES = 10_000
_MOST_NESTING = 4


@dataclass(frozen=True)
class Canvas:
    """A page. Of `service` (an Image API base address) and `image`, one may be empty."""

    label: str
    credit: str = ""
    rights: str = ""
    service: str = ""
    image: str = ""

    @property
    def address(self) -> str:
        return self.service or self.image


@dataclass(frozen=True)
class Manifest:
    """`notes` has a sentence for each kind of thing that was passed over."""

    label: str
    canvases: tuple[Canvas, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Picture:
    service: str
    image: str
    cropped: bool


def parse_manifest(content: bytes, origin: str) -> Manifest:
    """Parse the `content` of a manifest of the Presentation API 2 or 3. Errors name its `origin`.

    An image's info.json is taken as a manifest of one page.
    """
    document = parse_json(content, origin)
    kind = kind_of(document)
    if kind == "Collection":
        raise FileError(origin, _describe_collection(document))
    if kind == "Manifest" or "sequences" in document:
        return _book(document, origin)
    if is_image_service(document):
        base = parse_service(document, origin).base
        label = plain_text(unquote(base.rpartition("/")[2])) or "1"
        return Manifest(label, (Canvas(label, _credit(document), _rights(document), base),))
    raise FileError(origin, "it is neither a IIIF manifest nor an image's info.json")


def pick(manifest: Manifest, wanted: str) -> list[Canvas]:
    labels = [canvas.label for canvas in manifest.canvases]
    return [manifest.canvases[index] for index in chosen_pages(labels, wanted)]


def _book(document: Node, origin: str) -> Manifest:
    sequences = nodes(document.get("sequences"))
    entries = nodes(sequences[0].get("canvases") if sequences else document.get("items"))
    if len(entries) > MOST_CANVASES:
        raise FileError(origin, f"its {len(entries)} pages are over the limit of {MOST_CANVASES}")
    credit, rights = _credit(document), _rights(document)
    canvases: list[Canvas] = []
    blank, several, cropped = [], [], []
    for entry in entries:
        label = label_text(entry.get("label"))
        pictures = _pictures_on(entry)
        if not pictures:
            blank.append(label or "no label")
            continue
        label = label or str(len(canvases) + 1)
        if len(pictures) > 1:
            several.append(label)
        if pictures[0].cropped:
            cropped.append(label)
        own_credit, own_rights = joined([credit, _credit(entry)]), _rights(entry) or rights
        canvases.append(
            Canvas(label, own_credit, own_rights, pictures[0].service, pictures[0].image)
        )
    if not canvases:
        raise FileError(origin, "the manifest has no page with an image")
    notes = [
        f"{what} ({len(labels)} in all): {some_of(labels)}."
        for what, labels in (
            ("Pages with no image are left out", blank),
            ("Only the main image is taken of pages that have several", several),
            ("The whole image is taken of pages that show a part of one", cropped),
        )
        if labels
    ]
    if len(sequences) > 1:
        notes.append(f"Only the first of the manifest's {len(sequences)} page orders is used.")
    return Manifest(label_text(document.get("label")) or "Untitled", tuple(canvases), tuple(notes))


def _pictures_on(canvas: Node) -> list[_Picture]:
    """The main one first: an image on only a part of the canvas is a cutting or a detail."""
    annotations = nodes(canvas.get("images"))
    annotations += [x for page in nodes(canvas.get("items")) for x in nodes(page.get("items"))]
    return [
        picture
        for annotation in sorted(annotations, key=_covers_a_part)
        for body in nodes(annotation.get("body") or annotation.get("resource"))
        for picture in _pictures_in(body)
    ]


def _covers_a_part(annotation: Node) -> bool:
    target = annotation.get("target") or annotation.get("on")
    return "xywh=" in address_of(target) or any("selector" in node for node in nodes(target))


def _pictures_in(body: Node, depth: int = 0, cropped: bool = False) -> list[_Picture]:
    kind = kind_of(body)
    if kind in ("Choice", "SpecificResource") and depth < _MOST_NESTING:
        keys = "default", "item", "items", "full", "source"
        inner = [x for key in keys for x in listed(body.get(key)) if x != "rdf:nil"]
        return [
            picture
            for item in inner
            for picture in _pictures_in(
                item if isinstance(item, dict) else {"id": item, "service": body.get("service")},
                depth + 1,
                cropped or "selector" in body,
            )
        ]
    if kind.casefold() not in ("image", "stillimage", ""):
        return []
    service, image = service_address(body), address_of(body)
    return [_Picture(service, image, cropped)] if service or image else []


def _credit(node: Node) -> str:
    statements = [statement.get("value") for statement in nodes(node.get("requiredStatement"))]
    credit = joined([plain_text(text) for text in (node.get("attribution"), *statements)])
    providers = [plain_text(provider.get("label")) for provider in nodes(node.get("provider"))]
    return joined([credit, *(name for name in providers if name not in credit)])


def _rights(node: Node) -> str:
    return plain_text([address_of(x) for x in listed(node.get("rights") or node.get("license"))])


def _describe_collection(collection: Node) -> str:
    keys = "manifests", "items", "members", "collections"
    members = [member for key in keys for member in nodes(collection.get(key))]
    members.sort(key=lambda member: kind_of(member) == "Collection")
    some = [f"{plain_text(x.get('label'))[:60]} ({address_of(x)})".strip() for x in members[:3]]
    advice = f"; open one of its members, such as {', '.join(some)}" if some else ""
    return f"it is a collection, not the manifest of one book{advice}"
