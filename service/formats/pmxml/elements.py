"""New elements for Primavera's XML."""

from collections.abc import Mapping

from lxml import etree

from lowpeak.service.formats.decoding.markup import Element, local_name


def tag_like(element: Element, name: str) -> str:
    """The tag for a name in an element's namespace, which differs with each version of P6."""
    return str(element.tag).removesuffix(local_name(element)) + name


def new_element(like: Element, name: str, fields: Mapping[str, str]) -> Element:
    element = etree.Element(tag_like(like, name))
    for field, value in fields.items():
        etree.SubElement(element, tag_like(like, field)).text = value
    return element


def free_key(root: Element, name: str) -> int:
    """Above the key of every element of that name, a baseline's too."""
    keys = (key.text or "" for key in root.iterfind(f".//{{*}}{name}/{{*}}ObjectId"))
    return 1 + max((int(key) for key in keys if key.isdecimal() and len(key) < 19), default=0)
