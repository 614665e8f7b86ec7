"""An ambiguous search, and articles on two of its senses."""

from html import escape

SEARCH_URL = "https://www.google.com/search?q=jaguar"

RESULTS = [
    (
        "other",
        "Jaguars: scores, schedule and tickets",
        "Team news, roster moves and highlights of the football season.",
    ),
    ("other", "The Jaguar electric guitar", "A short-scale offset guitar with two pickups, loved by surf bands."),
    (
        "other",
        "Jaguar, the 64-bit games console",
        "The history, hardware and best cartridges of a short-lived machine.",
    ),
    ("other", "Mac OS X Jaguar", "Version 10.2 of the operating system added an address book and instant messaging."),
    ("car", "Jaguar luxury cars", "Saloons and sports cars with supercharged engines. Book a test drive at a dealer."),
    ("cat", "Jaguar (Panthera onca)", "The largest wild cat of the Americas: its rainforest habitat, prey and range."),
    ("cat", "Saving the jaguar", "Conservation corridors link the forests where this spotted predator still hunts."),
    ("car", "Jaguar coupe road test", "The engine, gearbox, steering and top speed of the sports car, reviewed."),
    ("car", "Used Jaguar saloons for sale", "Approved luxury cars with low mileage, a warranty and a service history."),
    ("cat", "How a jaguar hunts", "The big cat stalks caiman and capybara along the river and kills with one bite."),
]
SENSES = [sense for sense, _, _ in RESULTS]

TEXTS = {
    "cat": "The jaguar is the largest wild cat of the Americas. This spotted predator hunts along the rivers of the "
    "rainforest, where it stalks prey such as caiman and capybara and kills with a single bite. Its habitat and range "
    "have shrunk by half, and conservation now aims to link the forests where the big cat survives.",
    "car": "The Jaguar is a luxury sports car built in England. Its supercharged engine and quick gearbox give the "
    "coupe a high top speed, and the steering is a delight on a winding road. The saloons lose value fast, so a used "
    "car with low mileage and a dealer's service history is well worth a test drive.",
}


def article(*topics):
    """The paragraphs stand far apart, and all on one screen."""
    paragraphs = "".join(f'<p id="{topic}">{TEXTS[topic]}</p>' for topic in topics)
    return (
        '<!doctype html><html lang="en"><title>Notebook</title><style>body { margin: 0; font: 20px/1.5 serif }'
        "article { width: 760px; margin: 60px auto 0 } p { margin: 0 0 260px } p:last-child { margin: 0 }</style>"
        f'<nav><a href="/">Home</a> <a href="/about">About</a></nav><article>{paragraphs}</article>'
    )


def result_page():
    items = "".join(
        f'<div class="g"><a href="https://site{index}.example/jaguar"><h3>{escape(title)}</h3>'
        f'<cite>site{index}.example</cite></a><div class="VwiC3b">{escape(snippet)}</div></div>'
        for index, (_, title, snippet) in enumerate(RESULTS)
    )
    return f'<!doctype html><title>jaguar</title><div id="search"><div id="rso">{items}</div></div>'


# An answer that takes more than two seconds is only offered. This finds the offer, which a slow machine has to take.
OFFER = """[...(document.querySelector("readlight-control")?.shadowRoot.querySelectorAll("button") ?? [])]
    .find((button) => button.textContent === "Reorder") ?? null"""
SHOWN_ORDER = "[...document.querySelectorAll('[data-readlight-rank]')].map((e) => e.dataset.readlightRank - 1)"
