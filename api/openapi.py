"""The parts of the OpenAPI document that FastAPI cannot see: bodies that another process reads."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel

from api.problems import Problem
from dynamics.ground_motion.artificial import ArtificialSuite
from workers.jobs.schema import Job

_STOREY = {"height": 3, "mass": 467, "stiffness": 318000, "yield_shear": 6500, "hardening": 0.08}
_EXAMPLE = {
    "name": "Three storeys on two foundations",
    "analysis": {"type": "time_history"},
    "records": [{"id": "5f0c1d9a7be2437c90a1e6d4", "scale": 0.7}],
    "models": [{"name": "block", "type": "storeys", "storeys": [_STOREY] * 3}],
    "foundations": [
        {"name": "fixed", "type": "fixed"},
        {
            "name": "small raft",
            "type": "rocking",
            "soil": {"shear_modulus": 60000, "poisson": 0.3, "undrained_strength": 150},
            "footings": {"base": {"length": 9, "width": 9, "mass": 182, "rotary_inertia": 1230}},
        },
    ],
}
_FILE = {"type": "string", "format": "binary"}
_TARGET = {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.24}


def _body(schema: str, example: dict[str, Any]) -> dict[str, Any]:
    content = {"schema": {"$ref": f"#/components/schemas/{schema}"}, "example": example}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def json_body(model: type[BaseModel]) -> dict[str, Any]:
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": model.model_json_schema()}}}}


def form_body(options: type[BaseModel], field: str, meaning: str, *, several: bool = False) -> dict[str, Any]:
    files = {"type": "array", "items": _FILE} if several else _FILE
    fields = {field: {**files, "description": meaning}, **options.model_json_schema()["properties"]}
    schema = {"type": "object", "properties": fields, "required": [field]}
    return {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": schema}}}}


ZIP_BODY = {"requestBody": {"required": True, "content": {"application/octet-stream": {"schema": _FILE}}}}
JOB_BODY = _body("Job", _EXAMPLE)
ARTIFICIAL_BODY = _body("ArtificialSuite", {"target": _TARGET, "count": 3, "seed": 1})


def describe(app: FastAPI) -> dict[str, Any]:
    if app.openapi_schema is None:
        document = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
        for model in (Job, ArtificialSuite, Problem):
            schema = model.model_json_schema(ref_template="#/components/schemas/{model}")
            document["components"]["schemas"] |= {**schema.pop("$defs"), model.__name__: schema}
        app.openapi_schema = document
    return app.openapi_schema
