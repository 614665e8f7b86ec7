"""All texts were written for these tests."""

import pytest

from readlight.language.gists import Gister
from readlight.ranking.interests import strongest_interests
from tests.ranking.senses import CAT, CAT_RESULTS, JAGUAR, MORTGAGE, results

# A query, an article on the animal, and results of which the last two are about the animal. Then a search for a recipe.
CASES = {
    "German": (
        "jaguar",
        "Der Jaguar ist die größte Raubkatze Südamerikas. Er lebt im Regenwald am Amazonas, wo ihn sein geflecktes "
        "Fell tarnt. Seine Beute sind Kaimane und Wasserschweine. Die Abholzung bedroht seinen Lebensraum.",
        [
            "Jaguar Neuwagen | Entdecken Sie die Modelle und vereinbaren Sie eine Probefahrt bei Ihrem Händler.",
            "Jaguar gebraucht kaufen | Geprüfte Limousinen mit Garantie und einer günstigen Finanzierung.",
            "Fender Jaguar im Test | Die Gitarre mit der kurzen Mensur und dem hellen Klang.",
            "Jaguar im Steckbrief | Die Raubkatze jagt ihre Beute im Regenwald und ist ein guter Schwimmer.",
            "Den Jaguar schützen | Sein Lebensraum am Amazonas schrumpft durch die Abholzung.",
        ],
        "apfelkuchen",
        [
            "Apfelkuchen vom Blech | Das Rezept ist einfach und gelingt auch mit wenig Zeit.",
            "Omas Apfelkuchen | Der Teig wird mit Butter und Zucker gerührt.",
            "Der größte Apfelkuchen | Ein Bäcker, der in Bayern lebt, hält den Rekord.",
        ],
    ),
    "Russian": (
        "ягуар",
        "Ягуар — это крупная хищная кошка Южной Америки. Он обитает в тропических лесах Амазонки, где его скрывает "
        "пятнистая шкура. Хищник охотится на кайманов. Вырубка лесов угрожает этому виду.",
        [
            "Автомобили Ягуар | Все модели и цены, запись на тест-драйв у дилера.",
            "Купить Ягуар с пробегом | Объявления о продаже машин в вашем городе.",
            "Напиток Ягуар | Что это за коктейль и чем он вреден.",
            "Ягуар: описание | Где обитает пятнистая кошка и как она охотится.",
            "Как спасти ягуара | Вырубка тропических лесов угрожает хищнику.",
        ],
        "рецепт блинов",
        [
            "Блины на молоке | Это простой рецепт, и он всегда получается.",
            "Тонкие блины | Как замесить тесто без комков.",
            "Блины в Америке | Чем они отличаются от наших.",
        ],
    ),
    "Chinese": (
        "苹果",
        "苹果是一种常见的水果，富含维生素和膳食纤维。果树在春天开花，果农在秋天采摘果实。山东和陕西的果园种植红富士等品种。",
        [
            "苹果官网 | 选购最新的手机、电脑和手表。",
            "苹果公司股价 | 查看实时行情和最新财报。",
            "苹果手机维修 | 更换屏幕和电池的价格。",
            "苹果的营养 | 这种水果含有维生素和膳食纤维。",
            "苹果种植技术 | 红富士果树的修剪与果园管理。",
        ],
        "火车票",
        ["火车票预订 | 查询车次和余票。", "火车票退改签 | 常见的问题和手续费。", "山东火车票 | 春天出行的优惠。"],
    ),
    "Japanese": (
        "ジャガー",
        "ジャガーは南米の熱帯雨林に生息する大型のネコ科動物です。斑点のある毛皮を持ち、泳ぎが得意で、ワニなどの獲物を捕食します。"
        "森林伐採で絶滅が心配されています。",
        [
            "ジャガー公式サイト | 高級車の最新モデルと試乗の予約はこちらです。",
            "ジャガーの中古車 | 全国の在庫から価格で探せます。",
            "ジャガーのギター | 短いスケールと明るい音が特徴です。",
            "ジャガーの生態 | 熱帯雨林で獲物を捕食するネコ科の動物です。",
            "ジャガーを守る | 森林伐採で生息地が減り、絶滅のおそれがあります。",
        ],
        "カレー レシピ",
        [
            "簡単なカレー | 玉ねぎを炒めて煮込むレシピです。",
            "本格カレー | スパイスから作ります。",
            "大型の鍋でカレー | 料理が得意でなくても作れます。",
        ],
    ),
}


@pytest.mark.parametrize("language", CASES)
def test_reading_lifts_its_sense_and_leaves_other_searches_alone(reader, language, multilingual):
    query, article, found, other_query, other_found = CASES[language]
    reader.read(article, title=query)
    assert set(reader.order(query, results(*found))[:2]) == {3, 4}
    assert reader.order(other_query, results(*other_found)) == [0, 1, 2]
    assert strongest_interests(reader.workspace, 1)[0].label.casefold() == query.casefold()


@pytest.mark.parametrize("language", ["German", "Russian", "Japanese"])
def test_reading_in_one_language_moves_results_in_another(reader, language, multilingual):
    reader.read(CASES[language][1], 60, title=CASES[language][0])
    assert CAT_RESULTS.intersection(reader.order("jaguar", JAGUAR)[:5])
    assert reader.order("mortgage rates", MORTGAGE) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("language", ["German", "Russian", "Japanese"])
def test_reading_in_english_moves_results_in_another_language(reader, language, multilingual):
    query, _, found, other_query, other_found = CASES[language]
    reader.read(CAT, 60, title="The jaguar")
    assert reader.order(query, results(*found)).index(3) < 3
    assert reader.order(other_query, results(*other_found)) == [0, 1, 2]


def test_a_language_that_no_model_knows_is_ranked_by_its_words(reader):
    reader.read("Jagúar er stórt kattardýr. Hann lifir í regnskógum og veiðir krókódíla á nóttunni.", title="Jagúar")
    found = results(
        "Jagúar bílar | Nýjar gerðir og verð, og það er ókeypis að prófa.",
        "Jagúar gítar | Það er rafmagnsgítar sem er með bjartan hljóm.",
        "Jagúar leikjatölva | Hún var sú síðasta frá Atari og það gekk ekki vel.",
        "Jagúar í náttúrunni | Þetta kattardýr veiðir í regnskógum og það er vel synt.",
    )
    assert reader.order("jagúar", found)[0] == 3


def test_without_the_multilingual_model_other_languages_are_ranked_by_their_words(reader, monkeypatch):
    monkeypatch.setattr(reader.workspace.shared(Gister), "multilingual", lambda: None)
    query, article, found, other_query, other_found = CASES["German"]
    reader.read(article, title=query)
    assert set(reader.order(query, results(*found))[:2]) == {3, 4}
    assert reader.order(other_query, results(*other_found)) == [0, 1, 2]


def test_the_multilingual_model_is_not_loaded_for_a_reader_of_english(workspace, reader, monkeypatch):
    monkeypatch.setattr(reader.workspace.shared(Gister), "multilingual", pytest.fail)
    reader.read(CAT)
    stray = results("Der Jaguar im Zoo | Die Raubkatze ist seit dem Sommer in ihrem neuen Gehege zu sehen.")
    assert reader.order("jaguar", [*JAGUAR, *stray])[0] in CAT_RESULTS
