import json

import pytest

from readlight.errors import ReadlightError
from readlight.server.extension_files import CONTENT_SCRIPT, extension_files, join_modules
from readlight.server.pairing import write_extension

LIBRARY = b"// Why it is one.\nexport const one = 1;\nexport async function* many() {\n  await one;\n}\n"


def test_each_module_is_there_once_with_its_comments_and_before_those_that_import_it():
    files = {
        "page/main.js": b'import {\r\n  many,\r\n  one,\r\n} from "../library.js";\r\nimport { Two } from "./two.js";',
        "page/two.js": b'import { one } from "../library.js";\n/** @type {import("x")} */\nexport class Two {}\n',
        "library.js": LIBRARY,
        "unused.js": b"export default 3;",
    }

    joined = join_modules(files, "page/main.js")

    begun = [line.split('"')[1] for line in joined.splitlines() if line.startswith("$modules[")]
    assert begun == ["library.js", "page/two.js", "page/main.js"]
    assert "// Why it is one.\nconst one = 1;" in joined
    assert "return { one, many };" in joined
    assert 'const { many, one } = $modules["library.js"];' in joined


@pytest.mark.parametrize(
    ("source", "named"),
    [
        ('import one from "./library.js";', "import one"),
        ('import * as all from "./library.js";', "import * as all"),
        ('import { one as two } from "./library.js";', "one as two"),
        ('import "./library.js";', 'import "./library.js"'),
        ('import { two } from "./library.js";', "does not export two"),
        ('import { one } from "./lost.js";', "no such file"),
        ('import { me } from "./main.js";\nexport const me = 1;', "circle"),
        ("export let changing = 1;", "export let"),
        ("export const { a, b } = {};", "export const {"),
        ("export default 1;", "export default"),
        ("const late = await 1;", "await 1"),
        ('function load() {\n  return import("./library.js");\n}', "return import("),
        ("const here = import.meta.url;", "import.meta"),
    ],
)
def test_syntax_that_joining_would_break_is_refused_by_name(source, named):
    with pytest.raises(ReadlightError, match="cannot be joined") as refusal:
        join_modules({"main.js": source.encode(), "library.js": LIBRARY}, "main.js")
    assert named in str(refusal.value)


def test_pages_get_one_script_and_can_fetch_no_code():
    manifest = json.loads(extension_files()["manifest.json"])

    assert [script["js"] for script in manifest["content_scripts"]] == [[CONTENT_SCRIPT]]
    assert all(name.endswith(".html") for each in manifest["web_accessible_resources"] for name in each["resources"])


def test_writing_over_an_earlier_copy_renews_its_content_script_and_keeps_its_token(store, tmp_path):
    folder = tmp_path / "extension"
    write_extension(store, folder, 1234)
    pairing = (folder / "pairing.json").read_bytes()
    (folder / CONTENT_SCRIPT).write_text("// An earlier release.")

    write_extension(store, folder, 1234)

    assert (folder / CONTENT_SCRIPT).read_bytes() == extension_files()[CONTENT_SCRIPT]
    assert (folder / "pairing.json").read_bytes() == pairing
