"""The kind of an item, told from its address. It stands in for the file extension of Kelly and Jones."""

import re

# The first that matches the address, without its scheme, wins.
_PATTERNS = {
    "document": r"^[^?#]*\.(pdf|docx?|odt|pptx?|xlsx?|csv|epub|rtf)([?#]|$)",
    "picture": r"^[^?#]*\.(jpe?g|png|gif|webp|avif|svg)([?#]|$)",
    "video": r"^([^/]*\.)?(youtube\.com|youtu\.be|vimeo\.com|twitch\.tv|bilibili\.com)/|^[^?#]*/(videos?|watch)\b",
    "paper": r"^([^/]*\.)?(arxiv|biorxiv|medrxiv|doi|aclanthology|openreview|pubmed|pmc|jstor)\.|/doi/|/10\.\d{4,}/",
    "discussion": r"^([^/]*\.)?(reddit|stackoverflow|stackexchange|superuser|quora|ycombinator|forums?|discuss)\."
    r"|^[^?#]*/(forums?|threads?|questions|issues|discussions|pull)/",
    "code": r"^([^/]*\.)?(github\.com|gitlab\.com|codeberg\.org|bitbucket\.org)/",
    "reference": r"^([^/]*\.)?(docs|developer|readthedocs|wikipedia|wiktionary)\."
    r"|^[^?#]*/(wiki|docs?|documentation|manual|reference)/",
}
_OTHER = "article"
KINDS = [_OTHER, *_PATTERNS]


def kind_of(url: str) -> str:
    address = url.partition("://")[2].lower()
    return next((kind for kind, pattern in _PATTERNS.items() if re.search(pattern, address)), _OTHER)
