"""An empty 16:9 presentation: python-pptx's own, with our theme, master and layouts."""

import io
import re
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from app import language
from app.exchange.slides import layouts
from app.exchange.slides.layouts import Box, Layout, Style
from app.language import _

TABLE_STYLE = "{6F1C2A54-8B0D-4E37-9A65-3D7E41C0B928}"
SLIDE_NUMBER = (
    '<a:fld id="{C1FF6DA9-008F-8B48-92A6-B652298478BF}" type="slidenum"><a:t>%s</a:t></a:fld>'
)
# Those of base.css. The last accent is for warnings.
_COLOURS = {
    "dk1": "17212B",
    "lt1": "FFFFFF",
    "dk2": "55616E",
    "lt2": "DDE2E8",
    "accent1": "0B5CAD",
    "accent2": "17663A",
    "accent3": "FFC940",
    "accent4": "B3261E",
    "accent5": "8793A0",
    "accent6": "7A4A00",
    "hlink": "0B5CAD",
    "folHlink": "08457F",
}
_UNWANTED = ("thumbnail", "printerSettings", "extended-properties")


def empty() -> Any:
    return Presentation(io.BytesIO(_written(language.current())))


def element(xml: str) -> Any:
    """Parse XML that uses the prefixes a, c and p without declaring them."""
    return parse_xml(f"<p:root {nsdecls('a', 'c', 'p')}>{xml}</p:root>")[0]


def fill(colour: str) -> str:
    return f'<a:solidFill><a:schemeClr val="{colour}"/></a:solidFill>'


def placeholder(box: Box, paragraphs: str, body: str = "<a:bodyPr/>", shape: str = "") -> str:
    return (
        f'<p:sp><p:nvSpPr><p:cNvPr id="{box.idx + 2}" name="{box.role} {box.idx}"/>'
        f'<p:cNvSpPr><a:spLocks noGrp="1"/></p:cNvSpPr><p:nvPr><p:ph type="{box.role}" '
        f'idx="{box.idx}"/></p:nvPr></p:nvSpPr><p:spPr>{shape}</p:spPr>'
        f"<p:txBody>{body}{paragraphs}</p:txBody></p:sp>"
    )


@cache
def _written(code: str) -> bytes:
    """`code` keys the cache: the layouts' names are in the reader's language."""
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Pt(layouts.WIDTH), Pt(layouts.HEIGHT)
    del deck.element.sldSz.attrib["type"]
    for owner, links in ((deck.part, deck.part.rels), (deck.part.package, deck.part.package._rels)):
        for link in list(links.values()):
            if link.reltype.endswith(_UNWANTED):
                owner.drop_rel(link.rId)
    for spare in list(deck.slide_layouts)[len(layouts.ALL) :]:
        deck.slide_layouts.remove(spare)
    _set_theme(deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME))
    deck.part.part_related_by(RELATIONSHIP_TYPE.TABLE_STYLES).blob = _table_styles().encode()
    _set_master(deck.slide_master)
    for stock, layout in zip(deck.slide_layouts, layouts.ALL, strict=True):
        _set_layout(stock, layout)
    deck.save(file := io.BytesIO())
    return file.getvalue()


def _set_theme(part: Any) -> None:
    colours = "".join(
        f'<a:{name}><a:srgbClr val="{value}"/></a:{name}>' for name, value in _COLOURS.items()
    )
    theme = re.sub("<a:dk1>.*</a:folHlink>", colours, part.blob.decode())
    part.blob = theme.replace('"Calibri"', '"Arial"').replace("Office Theme", "Snapread").encode()


def _table_styles() -> str:
    def rule(side: str, colour: str, weight: float) -> str:
        line = f'<a:{side}><a:ln w="{Pt(weight)}">{fill(colour)}</a:ln></a:{side}>'
        return f"<a:tcStyle><a:tcBdr>{line}</a:tcBdr><a:fill><a:noFill/></a:fill></a:tcStyle>"

    def font(colour: str, bold: str) -> str:
        return (
            f'<a:tcTxStyle b="{bold}"><a:fontRef idx="minor"><a:prstClr val="black"/></a:fontRef>'
            f'<a:schemeClr val="{colour}"/></a:tcTxStyle>'
        )

    return (
        f'<a:tblStyleLst {nsdecls("a")} def="{TABLE_STYLE}">'
        f'<a:tblStyle styleId="{TABLE_STYLE}" styleName="Snapread">'
        f"<a:wholeTbl>{font('dk1', 'off')}{rule('insideH', 'lt2', 0.75)}</a:wholeTbl>"
        f"<a:lastRow>{font('dk1', 'on')}{rule('top', 'dk2', 1)}</a:lastRow>"
        f"<a:firstRow>{font('accent1', 'on')}{rule('bottom', 'accent1', 1.5)}</a:firstRow>"
        "</a:tblStyle></a:tblStyleLst>"
    )


def _levels(box: Box) -> str:
    return "".join(_level(box, at, style) for at, style in enumerate(box.styles, 1))


def _level(box: Box, number: int, style: Style) -> str:
    bullet = '<a:buFont typeface="Arial"/><a:buChar char="•"/>' if style.indent else "<a:buNone/>"
    family = "mj" if box.idx == 0 else "mn"
    return (
        f'<a:lvl{number}pPr marL="{Pt(style.indent)}" indent="{-Pt(style.indent)}" '
        f'algn="{"r" if box is layouts.NUMBER else "l"}" rtl="0">'
        f'<a:spcBef><a:spcPts val="{style.before * 100}"/></a:spcBef>{bullet}'
        f'<a:defRPr sz="{style.size * 100}" b="{style.bold:d}">{fill(style.colour)}'
        f'<a:latin typeface="+{family}-lt"/><a:ea typeface="+{family}-ea"/>'
        f'<a:cs typeface="+{family}-cs"/></a:defRPr></a:lvl{number}pPr>'
    )


def frame(left: int, top: int, width: int, height: int) -> str:
    return (
        f'<a:xfrm><a:off x="{Pt(left)}" y="{Pt(top)}"/><a:ext cx="{Pt(width)}" cy="{Pt(height)}"/>'
        '</a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
    )


def _defined(box: Box, *, inherits_style: bool) -> Any:
    body = (
        f'<a:bodyPr lIns="0" tIns="0" rIns="0" bIns="0" anchor="{box.anchor}"><a:normAutofit/>'
        f"</a:bodyPr><a:lstStyle>{'' if inherits_style else _levels(box)}</a:lstStyle>"
    )
    label = escape(_("Text"))
    prompt = f"<a:r><a:t>{label}</a:t></a:r>"
    words = {layouts.NUMBER.role: SLIDE_NUMBER % "‹#›", layouts.FOOTER.role: ""}
    shape = frame(box.left, box.top, box.width, box.height)
    return element(placeholder(box, f"<a:p>{words.get(box.role, prompt)}</a:p>", body, shape))


def _band(height: int) -> Any:
    return element(
        '<p:sp><p:nvSpPr><p:cNvPr id="30" name="Band"/><p:cNvSpPr/><p:nvPr userDrawn="1"/>'
        f"</p:nvSpPr><p:spPr>{frame(0, 0, layouts.WIDTH, height)}{fill('accent1')}"
        "<a:ln><a:noFill/></a:ln></p:spPr></p:sp>"
    )


def _set_shapes(owner: Any, shapes: list[Any]) -> None:
    # The first two children describe the tree itself.
    owner.element.cSld.spTree[2:] = shapes


def _set_master(master: Any) -> None:
    main = layouts.TITLE, layouts.BODY._replace(role="body")
    shapes = [_defined(one, inherits_style=True) for one in main]
    shapes += [_defined(one, inherits_style=False) for one in (layouts.FOOTER, layouts.NUMBER)]
    _set_shapes(master, [_band(6), *shapes])
    for name, box in zip(("p:titleStyle", "p:bodyStyle"), main, strict=True):
        styles = master.element.find(qn("p:txStyles")).find(qn(name))
        styles[:] = list(element(f"<a:lstStyle>{_levels(box)}</a:lstStyle>"))


def _set_layout(stock: Any, layout: Layout) -> None:
    stock.name = language.from_english(layout.name)
    stock.element.set("type", layout.kind or "cust")
    shapes = [
        _defined(one, inherits_style=one.styles in (layouts.TITLE.styles, layouts.BODY.styles))
        for one in layout.boxes
    ]
    if layout is layouts.COVER:
        stock.element.set("showMasterSp", "0")
        shapes.insert(0, _band(24))
    else:
        shapes += [_defined(one, inherits_style=True) for one in (layouts.FOOTER, layouts.NUMBER)]
    _set_shapes(stock, shapes)
