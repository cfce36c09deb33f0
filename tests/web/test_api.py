"""The JSON routes and their OpenAPI document."""

import jsonschema
import pytest

from browsing import Client
from hkrules.evaluate import TOPICS
from hkrules.web.api import ENDPOINTS

NOTICE = "restatement, not the official text"


@pytest.fixture(scope="module")
def site(bundled_db):
    with Client(bundled_db) as client:
        yield client


@pytest.fixture(scope="module")
def openapi(site):
    return site.get("/api/openapi.json").json()


def conforms(openapi, data, name):
    jsonschema.validate(data, {"$ref": f"#/components/schemas/{name}", "components": openapi["components"]})


@pytest.mark.parametrize("endpoint", ENDPOINTS, ids=lambda endpoint: endpoint.path)
def test_each_example_gives_what_the_document_says(site, openapi, endpoint):
    response = site.get(endpoint.example)
    assert response.status_code == 200
    conforms(openapi, response.json(), endpoint.returns)


@pytest.mark.parametrize("topic", TOPICS.values(), ids=TOPICS)
def test_get_and_post_give_the_same_answer_as_python(site, bundled, openapi, topic):
    path = f"/api/eval/{topic.name}"
    body = openapi["paths"][path]["post"]["requestBody"]["content"]["application/json"]
    jsonschema.validate(body["example"], body["schema"])
    expected = bundled.evaluate(topic.name, lang="zh", **topic.example).to_dict() | {"notice": NOTICE}
    assert site.get(path, lang="zh", **topic.example).json() == expected
    assert site.post(path + "?lang=zh", json=body["example"]).json() == expected
    conforms(openapi, expected, "Answer")


def test_json_numbers_stay_exact(site):
    body = '{"group": "A", "strike": 2.00000000000000000001}'
    assert (
        site.post("/api/eval/strike-interval", content=body).json()["warnings"]
        == (site.get("/api/eval/strike-interval", group="A", strike="2.01").json()["warnings"])
    )


def test_a_browsers_cookies_do_not_stop_a_post(bundled_db):
    with Client(bundled_db) as client:
        client.sign_in()
        assert client.post("/api/eval/stock-option-size", json={"level": 1}).json()["status"] == "answered"


def test_datasettes_json_names_the_restatement(site):
    assert site.get("/rules/thresholds.json").json()["source"] == NOTICE


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("/api/eval/stock-option-sise", 400, "did you mean 'stock-option-size'"),
        ("/api/eval/stock-option-size?levle=1", 400, "did you mean 'level'"),
        ("/api/eval/stock-option-size?level=1&level=2", 400, "level is given more than once"),
        ("/api/eval/stock-option-size?level=one", 400, "level must be"),
        ("/api/eval/stock-option-size?lang=fr", 400, "lang must be en or zh"),
        ("/api/ask", 400, "q is required"),
        ("/api/ask?q=" + "x" * 1001, 400, "at most 1,000"),
        ("/api/search?q=quote&limit=0", 400, "limit must be"),
        ("/api/search?query=quote", 400, "no argument 'query'"),
        ("/api/search?q=quote&document=otr", 404, "otr-sch2"),
        ("/api/findings?severity=fatal", 400, "severity cannot be 'fatal'"),
        ("/api/clause/otr-sch2:99", 404, "not in the loaded text"),
        ("/api/clause/otr-sch2:4?as_of=31/12/2026", 400, "YYYY-MM-DD"),
        ("/api/obligations?actor=Market+Makr", 404, "did you mean 'Market Maker'"),
        ("/api/obligations?modality=shall", 400, "modality cannot be 'shall'"),
        ("/api/definitions?limit=1001", 400, "from 1 to 1,000"),
        ("/api/diff", 400, "give old or new"),
        ("/api/diff?new=2099-01-01&document=otr", 404, "otr-sch2"),
        ("/api/nothing", 404, "/api/ask"),
    ],
    ids=lambda value: str(value)[:45],
)
def test_a_refusal_names_its_cause(site, openapi, path, status, cause):
    response = site.get(path)
    assert response.status_code == status
    assert cause in response.json()["error"]
    conforms(openapi, response.json(), "Error")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"level=1", "not JSON"),
        (b"\xff\xfe{", "not JSON"),
        (b"[" * 50_000, "not JSON"),
        (b"[1]", "must be a JSON object"),
        (b'{"level": NaN}', "level must be"),
        (b'{"level": {"a": 1}}', "level must be"),
        (b'{"lang": "zh"}', "query string"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_body_names_its_cause(site, body, cause):
    response = site.post("/api/eval/stock-option-size", content=body)
    assert response.status_code == 400
    assert cause in response.json()["error"]


def test_the_pages_of_obligations_make_up_the_list_that_python_gives(site, bundled):
    rows, path = [], "/api/obligations?actor=Regular+Market+Maker&modality=must&limit=7"
    while path:
        page = site.get(path).json()
        rows, path = rows + page["obligations"], page["next"]
    assert rows == [row.to_dict() for row in bundled.obligations("Regular Market Maker", "must")]
    assert len(rows) == page["total"] > 7
    assert {"otr-sch2", "hkfe-procedures"} <= {row["document"] for row in rows}


def test_a_batch_answers_in_order_and_a_bad_request_spoils_only_itself(site, bundled, openapi):
    good = {"topic": "stock-option-size", "inputs": {"level": 2}}
    requests = [good, {"topic": "stock-option-size", "inputs": {"levle": 2}}, 7, {"topic": None}, good]
    found = site.post("/api/eval", json=requests).json()
    conforms(openapi, found, "Answers")
    assert [answer["status"] for answer in found["answers"]] == ["answered", "error", "error", "error", "answered"]
    assert found["answers"][0]["value"] == next(bundled.evaluate_batch([good])).value
    assert "post" in openapi["paths"]["/api/eval"]
    assert "JSON array" in site.post("/api/eval", json=good).json()["error"]
    assert "at most 1,000" in site.post("/api/eval", json=[7] * 1001).json()["error"]
