from readlight import pipeline
from readlight.protocol import events
from readlight.reading import pdf
from readlight.reading.recording import record_events
from readlight.store.interest import interest_of_visit
from tests.support.history import recent_visits
from tests.support.pdf_files import pdf_of

LINES = [
    "1 Peat",
    "Sphagnum holds twenty times its weight in water, and a bog that is built of it grows by about a milli-",
    "metre a year. Drainage ditches let air into the peat, which then rots and gives back its old carbon.",
    "It sinks.",
    "Restoration crews dam the ditches with turf and scatter chopped moss over the bare ground between",
    "them.",
]


def test_lines_become_paragraphs_and_broken_words_are_joined():
    document = pdf.read_pdf(pdf_of([LINES, ["2"]], "On bogs"))
    assert (document.title, document.is_whole) == ("On bogs", True)
    assert document.passages == ["1 Peat", " ".join(LINES[1:4]).replace("- ", ""), " ".join(LINES[4:])]


def test_a_long_one_is_cut_at_the_limit():
    document = pdf.read_pdf(pdf_of([[f"Page {number}"] for number in range(1, pdf.MAX_PAGES + 2)]))
    assert (document.passages[-1], document.is_whole) == (f"Page {pdf.MAX_PAGES}", False)


def test_the_companion_reads_one_and_refuses_a_bad_one_with_the_cause(companion):
    assert companion.post("/api/pdf-text", pdf_of([LINES])).json["passages"][0] == "1 Peat"
    for content, cause in (b"<!doctype html>", "not a PDF"), (b"%PDF-1.7 and no more", "damaged"):
        answer = companion.post("/api/pdf-text", content)
        assert (answer.status, cause in answer.json["error"]) == (400, True)
    assert companion.post("/api/pdf-text", b"", headers={"Content-Length": str(pdf.MAX_BYTES + 1)}).status == 413


def test_dwell_is_spread_over_as_much_as_can_have_been_read(workspace):
    texts = [f"{number:03} " * 150 for number in range(100)]
    visit = [
        events.VisitBegan(0, 0, "https://papers.example/a.pdf", "A paper", has_layout=False),
        events.PassagesFound(1, 0, 0, texts),
        *(events.Presence(2 + beat, 5_000 * beat, True) for beat in range(11)),
    ]
    record_events(workspace.store, "a-long-paper", visit)
    pipeline.derive_some(workspace)
    (stored,) = recent_visits(workspace.store, 1)
    assert (stored.dwell_s, stored.attention_source) == (50, "dwell")
    # 3,000 characters and 50 seconds of 60 are ten passages of 600.
    assert [(each.text, each.attention_s) for each in interest_of_visit(workspace.store, stored.id)] == [
        (text, 5) for text in texts[:10]
    ]
