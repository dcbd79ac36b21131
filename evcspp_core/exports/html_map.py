"""A scene as one HTML file, which opens with no internet."""

import base64
import html
import re
from pathlib import Path

from branca.element import Figure

from evcspp_core.display.scene import Scene
from evcspp_core.display.web_map import base_map, scene_layer


def html_page(scene: Scene) -> bytes:
    page = base_map(scene, _inline)
    page.add_child(scene_layer(scene, standalone=True))
    figure = page.get_root()
    assert isinstance(figure, Figure)
    figure.title = html.escape(scene.title)
    return figure.render().encode("utf-8")


def _inline(path: Path) -> str:
    content = path.read_text(encoding="utf-8")
    if path.suffix == ".css":
        content = re.sub(r"url\(images/[^)]*\)", "none", content)  # of controls that we restyle
    kind = "css" if path.suffix == ".css" else "javascript"
    return f"data:text/{kind};charset=utf-8;base64,{base64.b64encode(content.encode()).decode()}"
