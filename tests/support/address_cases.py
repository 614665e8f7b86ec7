"""One table for both implementations of the privacy rules, in Python and in the extension."""

SIGNED = "eyJhbGciOiJub25lIn0.eyJzdWIiOiJ0ZXN0In0.c2ln"

CLEANED = {
    "https://example.org": "https://example.org/",
    "HTTPS://Name:word@WWW.Example.ORG.:443/A?b=C#part": "https://www.example.org/A?b=C",
    "http://localhost:8000/a": "http://localhost:8000/a",
    "http://[::1]:80/a": "http://[::1]/a",
    "https://bücher.example/é x?q=é x": "https://xn--bcher-kva.example/%C3%A9%20x?q=%C3%A9%20x",
    "https://a.example/?utm_source=x&id=7&fbclid=y&UTM_Medium=z&&": "https://a.example/?id=7",
    "https://a.example/?access_token=1&apiKey=2&X-Amz-Date=3&PHPSESSID=4&p=2": "https://a.example/?p=2",
    "https://a.example/?%74oken=1&user[email=2&password=3&email=a@b.example": "https://a.example/?user[email=2",
    "https://a.example/?code=4f9a7c21&state=k3j4h5g6": "https://a.example/",
    "https://a.example/?code=US&state=Ohio&key=title": "https://a.example/?code=US&state=Ohio&key=title",
    "https://a.example/?q=token%3D1+secret&author=x": "https://a.example/?q=token%3D1+secret&author=x",
    "https://a.example/?next=%2Fin%3Ftoken%3D1&from=%2Fin%3Fp%3D1": "https://a.example/?from=%2Fin%3Fp%3D1",
    f"https://a.example/open/{SIGNED}?x={SIGNED}": "https://a.example/open/",
    "https://a.example/a;jsessionid=12AB/b?q=%E9%": "https://a.example/a/b?q=%E9%",
    "https://a.example/#access_token=1": "https://a.example/",
    "https://a.example/#/access_token=1": "https://a.example/",
    "https://a.example/#/guide/start?token=1&p=2": "https://a.example/#/guide/start?p=2",
    "https://a.example/#!/guide": "https://a.example/#!/guide",
}

BARRED = """
    https://secure.chase.com/ https://www.paypal.com/ https://www.hsbc.co.uk/ https://www.ing.de/
    https://www.sparkasse-koeln.example/ https://onlinebanking.town.example/ https://www.firsttownbank.example/
    https://town.bank/ https://www.bancodelsur.example/ https://mail.google.com/ https://webmail.uni.example/
    https://outlook.office.com/ https://mychart.clinic.example/ https://www.doctolib.fr/ https://CHASE.com./
    https://accounts.shop.example/ https://a.example/login https://a.example/en-gb/account/sign-in?x=1
    https://a.example/wp-login.php https://a.example/reset-password/abc https://a.example/#/login
    https://a.example/checkout/2 https://pay.shop.example/
"""

PRIVATE = {
    "conversation": """
        https://www.linkedin.com/messaging/thread/2-Zm/ https://x.com/messages/1-2 https://x.com/i/chat/12
        https://www.instagram.com/direct/t/1/ https://m.facebook.com/messages/t/1 https://vk.com/im?sel=1
        https://old.reddit.com/message/inbox/ https://bsky.app/messages https://www.tiktok.com/messages?lang=en
        https://chatgpt.com/?temporary-chat=true https://gemini.google.com/u/1/app/12 https://chat.deepseek.com/a/1
        https://www.doubao.com/chat/1 https://duckduckgo.com/?q=hi&ia=chat https://github.com/copilot/c/1
        https://market.example/de/nachrichten/12 https://forum.example/ucp.php?i=pm&mode=view https://a.example/#/inbox
    """,
    "workplace": """
        https://firm.atlassian.net/browse/HR-2 https://docs.google.com/document/d/1/edit https://www.notion.so/a/b
        https://firm-my.sharepoint.com/:w:/g/1 https://www.dropbox.com/scl/fi/1 https://linear.app/firm/issue/A-1
        https://jira.firm.example/ https://tasks.firm.example/browse/OPS-12 https://www.figma.com/design/1/a
    """,
    "call": """
        https://meet.google.com/abc-defg-hij https://us02web.zoom.us/j/123?pwd=x https://teams.microsoft.com/v2/
        https://meet.uni.example/room https://firm.webex.com/meet/a https://www.facebook.com/groupcall/1
    """,
    "payment": """
        https://app.example/billing https://app.example/billing/invoices/7 https://app.example/account/billing/plan
        https://shop.example/pay/cs_a1B2c3D4e5F6 https://shop.example/payment/12345
    """,
}

SEARCHES = """
    https://www.mojeek.com/search?q=a https://www.google.de/search?tbm=nws&q=a https://www.bing.com/images/search?q=a
    https://search.brave.com/videos?q=a https://duckduckgo.com/?q=a&ia=news https://www.baidu.com/s?ie=utf-8&wd=a
    https://yandex.ru/search/?text=a https://search.naver.com/search.naver?query=a https://www.qwant.com/?q=a
    https://www.youtube.com/results?search_query=a https://news.search.yahoo.com/search;_ylt=1?p=a
"""

RECORDED = """
    https://www.linkedin.com/pulse/a https://x.com/someone/status/1 https://www.instagram.com/directors/
    https://github.com/copilotkit/a https://a.example/chatter https://docs.service.example/messages/create
    https://support.zoom.us/hc/1 https://pots.notion.site/a https://code.visualstudio.com/docs https://www.figma.com/blog/a
    https://docs.github.com/en/billing/concepts/a https://news.example/pay/2026/03/why-nurses-earn-less
    https://help.shop.example/checkout/how-it-works https://a.example/research?q=1 https://a.example/search-tips?p=2
    https://en.wikipedia.org/wiki/Bank https://en.wikipedia.org/wiki/Login https://www.purchase.com/
    https://www.worldbank.org/ https://www.dailymail.co.uk/ https://mail.python.org/archives/ https://www.bing.com/
    https://banksy.example/ https://github.com/actions/checkout https://a.example/login-tips https://patient.info/
    http://localhost:3000/ https://www.google.com/search?q=bank+login https://chase.com.example/
"""

# The address, the user's excluded sites, their allowed sites, and whether it is excluded.
EXCLUSIONS = [
    *[(url, [], [], True) for url in BARRED.split()],
    *[(url, [], [], True) for urls in PRIVATE.values() for url in urls.split()],
    *[(url, [], [], False) for url in RECORDED.split()],
    ("https://www.blog.example/a", ["blog.example"], [], True),
    ("https://my.blog.example/a", ["blog.example"], ["my.blog.example"], True),
    ("https://myblog.example/a", ["blog.example"], [], False),
    ("https://www.chase.com/news", [], ["chase.com"], False),
    ("https://www.chase.com/login", [], ["chase.com"], True),
    ("https://x.com/messages", [], ["x.com"], False),
    ("https://mail.google.com/", [], ["google.com"], True),
]
