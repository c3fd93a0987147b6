"""The web page. It holds no data, so it needs no key; it asks for one where the service does."""

import hashlib
from functools import cache
from pathlib import PurePosixPath

from fastapi import APIRouter, HTTPException, Request, Response

from api.page import ASSETS, POLICY, asset

router = APIRouter(include_in_schema=False)
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css"}


@cache
def _tag(name: str) -> str:
    return f'"{hashlib.sha256(asset(name)).hexdigest()[:20]}"'


@router.get("/web/access")
def get_access(request: Request) -> dict[str, bool]:
    return {"needs_key": request.state.needs_key}


@router.get("/web/{name}")
def get_asset(request: Request, name: str) -> Response:
    if name not in ASSETS:
        raise HTTPException(404, "There is no such file.")
    headers = {"ETag": _tag(name), "Cache-Control": "no-cache", "Content-Security-Policy": POLICY}
    if request.headers.get("if-none-match") == _tag(name):
        return Response(status_code=304, headers=headers)
    return Response(asset(name), headers=headers, media_type=_TYPES[PurePosixPath(name).suffix])


@router.get("/")
def get_page(request: Request) -> Response:
    return get_asset(request, "index.html")


@router.get("/docs")
def get_routes_page(request: Request) -> Response:
    return get_asset(request, "routes.html")
