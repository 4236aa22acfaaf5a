"""The QGIS plugin of geosharing. It imports only qgis and the standard library."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
