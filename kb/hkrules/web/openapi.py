"""The OpenAPI document and the API's page, both made from the endpoints and the topics as they are declared."""

import json
import re
from importlib.metadata import version
from typing import Any

from datasette import Response

from hkrules.evaluate import TOPICS
from hkrules.evaluate.topic import Topic
from hkrules.messages.finding_names import MODALITIES, SEVERITIES, STATES
from hkrules.model import LANGS
from hkrules.resources import data_path
from hkrules.web.api import BATCH, ENDPOINTS, EVAL, MOST_HITS, MOST_REQUESTS, MOST_ROWS, ROWS_A_PAGE, Endpoint
from hkrules.web.page_request import Visit
from hkrules.web.rendering import json_response, page

_ARGUMENTS: dict[str, dict[str, Any]] = {
    "q": {"description": "The question, or the words to find."},
    "citation": {"description": "A document's id and a label, such as otr-sch2:3(a)."},
    "lang": {"description": "The language of the output.", "enum": LANGS},
    "source": {"description": "Use only the text in this language.", "enum": LANGS},
    "as_of": {"description": "Use the editions in force on this date.", "format": "date"},
    "document": {"description": "Only the document with this id."},
    "limit": {"description": "The most hits.", "type": "integer", "minimum": 1, "maximum": MOST_HITS, "default": 20},
    "severity": {"description": "Only findings of this severity.", "enum": list(SEVERITIES)},
    "state": {"description": "Only findings in this state.", "enum": list(STATES)},
    "actor": {"description": "Only what names this party, or reaches it through a definition."},
    "modality": {"description": "Only this modality.", "enum": list(MODALITIES)},
    "page": {"description": "Which page. `next` is the address of the next.", "type": "integer", "minimum": 1},
    "old": {"description": "The earlier day; today if it is left out.", "format": "date"},
    "new": {"description": "The later day; today if it is left out.", "format": "date"},
}
_PAGE_SIZE = _ARGUMENTS["limit"] | {"description": "The rows a page.", "maximum": MOST_ROWS, "default": ROWS_A_PAGE}


def reference(visit: Visit) -> Response:
    return page(visit, "api.html", endpoints=(EVAL, BATCH, *ENDPOINTS[1:]))


def document(visit: Visit) -> Response:
    paths = {EVAL.path.format(topic=name): _topic_path(topic) for name, topic in TOPICS.items()}
    paths |= {endpoint.path: {"get": _operation(endpoint)} for endpoint in ENDPOINTS if endpoint is not EVAL}
    requests = {"type": "array", "maxItems": MOST_REQUESTS, "items": {"$ref": "#/components/schemas/Request"}}
    body = {"required": True, "content": {"application/json": {"schema": requests}}}
    paths[BATCH.path] = {"post": _operation(BATCH) | {"requestBody": body}}
    schemas = json.loads(data_path("site", "schemas.json").read_text(encoding="utf-8"))
    about = "Cited answers from exchange rules in English and Chinese. Numbers are decimal strings."
    info = {"title": "hkrules", "version": version("hkrules"), "description": about}
    return json_response({"openapi": "3.1.0", "info": info, "paths": paths, "components": {"schemas": schemas}})


def _parameter(name: str, schema: dict[str, Any], place: str = "query") -> dict[str, Any]:
    rest = {"type": "string"} | {key: value for key, value in schema.items() if key != "description"}
    required = place == "path" or name == "q"
    return {"name": name, "in": place, "required": required, "description": schema["description"], "schema": rest}


def _operation(endpoint: Endpoint) -> dict[str, Any]:
    def response(description: str, schema: str) -> dict[str, Any]:
        content = {"application/json": {"schema": {"$ref": f"#/components/schemas/{schema}"}}}
        return {"description": description, "content": content}

    arguments = _ARGUMENTS | ({"limit": _PAGE_SIZE} if "page" in endpoint.arguments else {})
    in_path = [name for name in re.findall(r"{(\w+)}", endpoint.path) if name in _ARGUMENTS]
    return {
        "operationId": endpoint.path.split("/")[2],
        "summary": endpoint.about[0],
        "parameters": [_parameter(name, _ARGUMENTS[name], "path") for name in in_path]
        + [_parameter(name, arguments[name]) for name in endpoint.arguments],
        "responses": {
            "200": response("The result.", endpoint.returns),
            "400": response("Bad input. `error` names the cause.", "Error"),
            "404": response("The clause, document or edition is not loaded.", "Error"),
        },
    }


def _topic_path(topic: Topic) -> dict[str, Any]:
    schema = {key: value for key, value in topic.schema().items() if key != "$schema"}
    shared = _operation(EVAL) | {"summary": topic.title.en, "tags": ["eval"]}
    # A query string holds a list as one value, with commas.
    inputs = [
        _parameter(name, found) | ({"explode": False} if "items" in found else {})
        for name, found in schema["properties"].items()
    ]
    example = topic.example | {name: fact for name, fact in topic.parse(topic.example).items() if type(fact) is bool}
    body = {"content": {"application/json": {"schema": schema, "example": example}}}
    return {
        "get": shared | {"operationId": f"get-{topic.name}", "parameters": inputs + shared["parameters"]},
        "post": shared | {"operationId": f"post-{topic.name}", "requestBody": body},
    }
